#pragma once

#include <vector>

#include "circuit/base/real.hpp"
#include "circuit/circuit.hpp"
#include "query/options.hpp"

// A number for each node of a circuit as it stands, DLDD or not: what a picture shows.

namespace tracekc {

/// By node, the probability that it is true given the assumptions, with each variable's weights
/// scaled to add up to 1. Throws an InputError where the weights or the assumptions leave no
/// distribution.
[[nodiscard]] std::vector<Real> node_probabilities(const Circuit& circuit,
                                                   const QueryOptions& options = {});

/// By node, how many assignments to the variables that it mentions make it true and agree with the
/// assumptions. A count is exact below 2^53.
[[nodiscard]] std::vector<Real> node_counts(const Circuit& circuit,
                                            const QueryOptions& options = {});

}  // namespace tracekc
