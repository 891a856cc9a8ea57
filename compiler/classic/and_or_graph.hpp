#pragma once

#include <cstdint>
#include <vector>

#include "circuit/base/output.hpp"
#include "circuit/base/real.hpp"
#include "compiler/classic/meter.hpp"
#include "compiler/network/network.hpp"
#include "compiler/structure/pseudo_tree.hpp"

namespace tracekc::classic {

/// The search space of AND/OR search once OR nodes with equal contexts are merged.
struct AndOrGraph {
  struct Or {
    VariableId variable;
    /// The states of the variable's context.
    std::vector<State> context;
  };
  struct And {
    std::size_t parent;
    State state;
    /// The product of the variable's bucket: never zero.
    Real weight;
    std::vector<std::size_t> children = {};
  };

  /// The roots come first.
  std::vector<Or> or_nodes;
  std::vector<And> and_nodes;
};

/// For n variables of k states and a tree of width w, it has at most n·k^(w+1) AND nodes.
[[nodiscard]] AndOrGraph context_minimal_graph(const Network& network, const PseudoTree& tree,
                                               Meter& meter);

/// OR nodes are ellipses and AND nodes boxes. An arc shows its weight unless that is 1.
void write_dot(const AndOrGraph& graph, const Network& network, Output& out);

}  // namespace tracekc::classic
