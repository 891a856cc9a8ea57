#pragma once

#include <cstddef>
#include <vector>

#include "circuit/base/real.hpp"
#include "circuit/circuit.hpp"
#include "query/options.hpp"

namespace tracekc {

struct WeightedModel {
  Real weight;
  Model model;
};

/// The `k` heaviest models, the heaviest first, or all where there are fewer. Weight 0 comes after
/// positive weights and before negative ones. Weights are compared by their logarithms in doubles,
/// so two that agree to about 13 digits count as a tie.
[[nodiscard]] std::vector<WeightedModel> best_models(const Circuit& circuit, std::size_t k = 1,
                                                     const QueryOptions& options = {});

}  // namespace tracekc
