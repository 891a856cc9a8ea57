#include "compiler/network/shape.hpp"

namespace tracekc {

Hypergraph hypergraph_of(const Network& network) {
  Hypergraph hypergraph{network.num_variables()};
  for (const Factor& factor : network.factors) hypergraph.edges.add(factor.scope);
  return hypergraph;
}

CostedOrder cheap_order(const Network& network, const AnnealingOptions& options) {
  std::vector<State> sizes;
  sizes.reserve(network.variables.size());
  for (const DiscreteVariable& variable : network.variables) sizes.push_back(variable.size);
  const Graph graph = hypergraph_of(network).primal_graph();
  const EliminationTree tree(graph, annealed_order(graph, sizes, options));
  return {tree.order(), tree.width(), table_entries(tree, sizes)};
}

}  // namespace tracekc
