#pragma once

#include "circuit/base/output.hpp"
#include "circuit/base/source.hpp"
#include "compiler/structure/hypergraph.hpp"
#include "compiler/structure/tree_decomposition.hpp"

// The files of the PACE treewidth challenge. They number vertices and bags from 1.

namespace tracekc {

/// Whether the first line that is no comment starts with `p tw`.
[[nodiscard]] bool is_pace_graph(const Source& source);
[[nodiscard]] Hypergraph read_pace_graph(const Source& source);
void write_pace_graph(const Graph& graph, Output& out);

/// A .td file for a graph of `vertices` vertices, rooted at its first bag. Throws an InputError
/// unless it is a tree in which each vertex has bags, and they are connected.
[[nodiscard]] TreeDecomposition read_tree_decomposition(const Source& source, Vertex vertices);
/// The root is the first bag.
void write_tree_decomposition(const TreeDecomposition& decomposition, Output& out);

}  // namespace tracekc
