#pragma once

#include <cstdint>
#include <vector>

#include "circuit/base/budget.hpp"
#include "compiler/structure/branch_decomposition.hpp"
#include "compiler/structure/hypergraph.hpp"

// Every parameter called `order` is an elimination order of all vertices.

namespace tracekc::classic {

/// The static order of #DPLL, the variable decided first first: the labels in preorder. The smaller
/// subtree goes first, so at most log2 m labels are half done at once, whatever the tree's depth.
[[nodiscard]] std::vector<Vertex> decision_order(const BranchDecomposition& branches);

/// `order`, or a balanced one made from it if that has the lower pseudo tree. For width w the
/// height is then O(w log n), which is what the time of a search in linear space depends on.
[[nodiscard]] std::vector<Vertex> low_order(const Graph& graph, std::vector<Vertex> order);

/// `order`, rearranged to finish one non-separable component after the other, so that no fill edge
/// joins two of them. The width grows by at most 1.
[[nodiscard]] std::vector<Vertex> block_order(const Graph& graph, std::vector<Vertex> order);

struct Move {
  Vertex variable;
  /// Otherwise it is eliminated.
  bool conditioned;
};

/// Eliminates the first vertex of `order` that has at most `bound` neighbours, or where there is
/// none, conditions on one with the most. Those conditioned on are a `bound`-cutset.
[[nodiscard]] std::vector<Move> alternation(const Graph& graph, const std::vector<Vertex>& order,
                                            std::uint32_t bound, const Budget& budget = {});

}  // namespace tracekc::classic
