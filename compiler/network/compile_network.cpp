#include "compiler/network/compile_network.hpp"

#include <limits>

#include "compiler/network/encoding.hpp"
#include "compiler/network/memory.hpp"
#include "compiler/network/residuals.hpp"
#include "compiler/network/shape.hpp"
#include "compiler/network/trace/record.hpp"
#include "compiler/network/trace/search.hpp"
#include "compiler/structure/ordering.hpp"

namespace tracekc {

Variables circuit_variables(const Network& network) {
  Variables variables = state_variables(network.variables);
  for (const Factor& factor : network.factors) {
    for (const double value : parameters_of(factor)) add_parameter(variables, value);
  }
  return variables;
}

Circuit compile_network(const Network& network, const NetworkCompileOptions& options) {
  return *compile_network_within(network, std::numeric_limits<double>::infinity(), options);
}

std::optional<Circuit> compile_network_within(const Network& network, double max_steps,
                                              const NetworkCompileOptions& options) {
  SearchWatch watch{options.budget, options.progress};
  watch.budget.memory_limit = usable_memory(watch.budget);
  // A step costs as much as many entries of a table, so the order deserves more time.
  const AnnealingOptions annealing{.moves_per_entry = 0.3, .budget = watch.budget};
  const std::vector<VariableId> order =
      options.order.empty()
          ? cheap_order(network, annealing).order
          : completed_order(hypergraph_of(network).primal_graph(), options.order, watch.budget);
  const SearchPlan plan(network, order, watch.budget);
  std::optional<SearchGraph> graph = search_network(plan, max_steps, watch);
  if (!graph) return std::nullopt;
  return record_circuit(plan, std::move(*graph), circuit_variables(network), watch);
}

}  // namespace tracekc
