#pragma once

#include "circuit/base/rows.hpp"
#include "compiler/formula/cnf.hpp"
#include "compiler/structure/graph.hpp"

namespace tracekc {

/// The shape of a problem: an edge for each clause or factor, in their order. An edge lists
/// distinct vertices, and may be empty.
struct Hypergraph {
  Vertex vertices = 0;
  Rows<Vertex> edges = {};

  [[nodiscard]] Graph primal_graph() const { return {vertices, edges}; }
};

/// Variable v is vertex v - 1.
[[nodiscard]] Hypergraph hypergraph_of(Var variables, const LiteralLists& clauses);

/// By vertex, the edges that hold it, ascending.
[[nodiscard]] Rows<std::uint32_t> edges_by_vertex(const Hypergraph& hypergraph);

}  // namespace tracekc
