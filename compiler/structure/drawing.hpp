#pragma once

#include <functional>
#include <string>

#include "circuit/base/output.hpp"
#include "compiler/structure/branch_decomposition.hpp"
#include "compiler/structure/pseudo_tree.hpp"
#include "compiler/structure/tree_decomposition.hpp"

namespace tracekc {

using VertexNames = std::function<std::string(Vertex)>;

void write_dot(const Graph& graph, const VertexNames& names, Output& out);
void write_dot(const TreeDecomposition& decomposition, const VertexNames& names, Output& out);
/// Leaves are boxes.
void write_dot(const BranchDecomposition& branches, const VertexNames& names, Output& out);
/// Each vertex shows its context.
void write_dot(const PseudoTree& tree, const VertexNames& names, Output& out);

}  // namespace tracekc
