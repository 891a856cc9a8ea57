#pragma once

#include <functional>
#include <span>
#include <vector>

#include "circuit/base/real.hpp"
#include "circuit/circuit.hpp"
#include "query/options.hpp"

namespace tracekc::common {

/// Delivers the weighted count under each of `queries`, in order and a chunk at a time. A query is
/// a list of literals to assume.
void weigh_queries(const Circuit& circuit, std::span<const std::vector<Lit>> queries,
                   const QueryOptions& options, unsigned threads,
                   const std::function<void(Real)>& deliver);

}  // namespace tracekc::common
