#pragma once

#include <cstdint>
#include <vector>

#include "circuit/base/budget.hpp"
#include "compiler/structure/graph.hpp"

namespace tracekc {

/// An elimination order of small height. A set of variables that cuts the factors into two even
/// parts (a vertex separator of the primal graph, by METIS) follows the orders of those parts.
/// Unlike `dissection_order`, which aims at a small width, it goes on down to single vertices.
[[nodiscard]] std::vector<Vertex> separator_order(const Graph& graph, std::uint32_t seed = 0,
                                                  const Budget& budget = {});

}  // namespace tracekc
