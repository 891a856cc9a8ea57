#include "compiler/structure/hypergraph.hpp"

#include <algorithm>

namespace tracekc {

Hypergraph hypergraph_of(Var variables, const LiteralLists& clauses) {
  Hypergraph hypergraph{variables};
  std::vector<Vertex> edge;
  for (const std::span<const Lit> clause : clauses) {
    edge.clear();
    for (const Lit literal : clause) edge.push_back(literal.var() - 1);
    std::sort(edge.begin(), edge.end());
    edge.erase(std::unique(edge.begin(), edge.end()), edge.end());
    hypergraph.edges.add(edge);
  }
  return hypergraph;
}

Rows<std::uint32_t> edges_by_vertex(const Hypergraph& hypergraph) {
  return Rows<std::uint32_t>::gather(hypergraph.vertices, [&](auto put) {
    for (std::uint32_t edge = 0; edge < hypergraph.edges.size(); ++edge) {
      for (const Vertex vertex : hypergraph.edges[edge]) put(vertex, edge);
    }
  });
}

}  // namespace tracekc
