#pragma once

#include <vector>

#include "compiler/network/network.hpp"
#include "compiler/structure/annealing.hpp"
#include "compiler/structure/hypergraph.hpp"

namespace tracekc {

/// A vertex for each variable and an edge for each factor. Its primal graph is the moral graph.
[[nodiscard]] Hypergraph hypergraph_of(const Network& network);

struct CostedOrder {
  /// The variable eliminated first comes first.
  std::vector<VariableId> order;
  std::uint32_t width = 0;
  /// Of the tables of all buckets together.
  double entries = 0;
};

/// An elimination order that keeps the tables small, given the variables' numbers of states.
[[nodiscard]] CostedOrder cheap_order(const Network& network, const AnnealingOptions& options = {});

}  // namespace tracekc
