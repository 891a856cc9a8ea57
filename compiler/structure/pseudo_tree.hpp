#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "circuit/base/rows.hpp"
#include "compiler/structure/elimination.hpp"

namespace tracekc {

/// The vertices on the longest path from a root of `tree` to a leaf.
[[nodiscard]] std::uint32_t height(const EliminationTree& tree);

/// A forest in which every edge of the graph joins a vertex to one of its ancestors: an
/// EliminationTree, as a search walks it from the top.
class PseudoTree {
 public:
  explicit PseudoTree(const EliminationTree& tree);

  [[nodiscard]] Vertex size() const { return static_cast<Vertex>(order_.size()); }
  /// An elimination order that gives this tree: children come before their parents.
  [[nodiscard]] const std::vector<Vertex>& order() const { return order_; }
  [[nodiscard]] std::span<const Vertex> roots() const { return children_[size()]; }
  [[nodiscard]] std::span<const Vertex> children(Vertex vertex) const { return children_[vertex]; }
  /// kNoVertex for a root.
  [[nodiscard]] Vertex parent(Vertex vertex) const { return parents_[vertex]; }
  /// The ancestors that have an edge to `vertex` or to a vertex below it, the highest first.
  [[nodiscard]] std::span<const Vertex> context(Vertex vertex) const { return contexts_[vertex]; }

 private:
  std::vector<Vertex> order_;
  std::vector<Vertex> parents_;
  /// One more row than there are vertices: the last holds the roots.
  Rows<Vertex> children_;
  Rows<Vertex> contexts_;
};

}  // namespace tracekc
