#include "compiler/structure/graph.hpp"

namespace tracekc {

Graph::Graph(Vertex vertices, const Rows<Vertex>& cliques) {
  const auto cliques_of = Rows<std::uint32_t>::gather(vertices, [&](auto put) {
    for (std::uint32_t clique = 0; clique < cliques.size(); ++clique) {
      for (const Vertex vertex : cliques[clique]) put(vertex, clique);
    }
  });
  std::vector<Vertex> seen_from(vertices, kNoVertex);
  std::vector<Vertex> row;
  for (Vertex vertex = 0; vertex < vertices; ++vertex) {
    row.clear();
    seen_from[vertex] = vertex;
    for (const std::uint32_t clique : cliques_of[vertex]) {
      for (const Vertex other : cliques[clique]) {
        if (seen_from[other] != vertex) row.push_back(other);
        seen_from[other] = vertex;
      }
    }
    neighbours_.add(row);
  }
}

}  // namespace tracekc
