#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "circuit/base/rows.hpp"
#include "compiler/structure/elimination.hpp"
#include "compiler/structure/hypergraph.hpp"

namespace tracekc {

/// A tree of bags in which each vertex's bags are connected, and each hyperedge lies in a bag.
/// There is at least one bag. Children come before their parents, so the root is last.
struct TreeDecomposition {
  Vertex vertices = 0;
  /// Each is ascending.
  Rows<Vertex> bags = {};
  /// By bag, for all but the root.
  std::vector<std::uint32_t> parents = {};

  /// The size of the largest bag, less one.
  [[nodiscard]] std::uint32_t width() const;
};

/// The maximal bags of `tree`, so of the same width. The trees of a forest are joined.
[[nodiscard]] TreeDecomposition tree_decomposition(const EliminationTree& tree);

/// An order whose induced width is at most the width of `decomposition`.
[[nodiscard]] std::vector<Vertex> elimination_order(const TreeDecomposition& decomposition);

/// An order whose pseudo tree has a height of at most (w + 1)(1 + log2 b), for width w and b bags:
/// the bag at the centre of the tree goes on top, and so on in each part that is left.
[[nodiscard]] std::vector<Vertex> shallow_order(const TreeDecomposition& decomposition);

/// The first edge of `hypergraph` that lies in no bag, if there is one.
[[nodiscard]] std::optional<std::size_t> find_uncovered_edge(const TreeDecomposition& decomposition,
                                                             const Hypergraph& hypergraph);

}  // namespace tracekc
