#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "circuit/base/rows.hpp"

namespace tracekc {

/// Vertices are numbered from 0.
using Vertex = std::uint32_t;
inline constexpr Vertex kNoVertex = UINT32_MAX;

/// A simple undirected graph.
class Graph {
 public:
  Graph() = default;
  /// The graph in which the vertices of each row of `cliques` are pairwise adjacent: the primal
  /// graph of clauses or factors. An edge is a clique of two.
  Graph(Vertex vertices, const Rows<Vertex>& cliques);

  [[nodiscard]] Vertex size() const { return static_cast<Vertex>(neighbours_.size()); }
  [[nodiscard]] std::size_t num_edges() const { return neighbours_.num_values() / 2; }
  /// In no particular order.
  [[nodiscard]] std::span<const Vertex> neighbours(Vertex vertex) const {
    return neighbours_[vertex];
  }

 private:
  Rows<Vertex> neighbours_;
};

}  // namespace tracekc
