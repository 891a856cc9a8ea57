#include "compiler/network/compile_network.hpp"

#include <limits>

#include "compiler/network/encoding.hpp"
#include "compiler/network/memory.hpp"
#include "compiler/network/residuals.hpp"
#include "compiler/network/shape.hpp"
#include "compiler/network/trace/record.hpp"
#include "compiler/network/trace/search.hpp"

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
  Budget budget = options.budget;
  budget.memory_limit = usable_memory(budget);
  // A circuit is made to be used many times, and a step costs as much as many table entries.
  const AnnealingOptions annealing{.moves_per_entry = 0.3, .max_moves = 5e7, .budget = budget};
  const SearchPlan plan(
      network, options.order.empty() ? cheap_order(network, annealing).order : options.order,
      budget);
  std::optional<SearchGraph> graph = search_network(plan, max_steps, budget);
  if (!graph) return std::nullopt;
  return record_circuit(plan, std::move(*graph), circuit_variables(network), budget);
}

}  // namespace tracekc
