#pragma once

#include <cstdint>
#include <vector>

#include "circuit/base/rows.hpp"
#include "compiler/structure/hypergraph.hpp"
#include "compiler/structure/tree_decomposition.hpp"

namespace tracekc {

/// A binary tree whose leaves are the edges of a hypergraph: a dtree. Node i is edge i for i below
/// `leaves`. Children come before their parents, so the root is last. No edges make no nodes.
struct BranchDecomposition {
  struct Fork {
    std::uint32_t left;
    std::uint32_t right;
  };

  Vertex vertices = 0;
  std::uint32_t leaves = 0;
  /// The children of node `leaves + i`.
  std::vector<Fork> forks = {};
  /// By node, ascending. A leaf's label is its edge. Any other's is the vertices that the edges
  /// below it share with the rest.
  Rows<Vertex> labels = {};

  [[nodiscard]] std::uint32_t size() const { return static_cast<std::uint32_t>(labels.size()); }
  [[nodiscard]] bool is_leaf(std::uint32_t node) const { return node < leaves; }
  [[nodiscard]] const Fork& fork(std::uint32_t node) const { return forks[node - leaves]; }
  /// The size of the largest label.
  [[nodiscard]] std::uint32_t width() const;
};

/// Joins, for each vertex in turn, the trees that hold it. The width is at most one more than the
/// induced width of `order`. A `shallow_order` gives a shallow tree.
[[nodiscard]] BranchDecomposition branch_decomposition(const Hypergraph& hypergraph,
                                                       const std::vector<Vertex>& order);

/// The same tree, with bags of at most twice the branch width.
[[nodiscard]] TreeDecomposition tree_decomposition(const BranchDecomposition& branches);

}  // namespace tracekc
