#include "tests/support/networks.hpp"

#include <algorithm>
#include <array>

namespace tracekc::test {

std::vector<std::uint32_t> random_order(Random& random, std::uint32_t count) {
  std::vector<std::uint32_t> order;
  for (std::uint32_t next = 0; next < count; ++next) {
    order.insert(order.begin() + between(random, 0, next), next);
  }
  return order;
}

Network random_network(Random& random, VariableId variables, std::uint32_t factors) {
  constexpr std::array kEntries = {0.0, 1.0, 1.0, 0.5, 0.5, 0.1, 0.73, 3.0};
  Network network;
  for (VariableId id = 0; id < variables; ++id) {
    network.variables.push_back({std::to_string(id), between(random, 1, 3)});
  }
  while (network.factors.size() < factors) {
    Factor factor{random_order(random, variables), {}};
    factor.scope.resize(std::min(between(random, 0, 3), variables));
    const std::uint32_t first = factor.scope.empty() ? 1 : 0;
    const std::uint32_t last = between(random, 2, kEntries.size() - 1);
    while (static_cast<double>(factor.values.size()) < network.table_size(factor.scope)) {
      factor.values.push_back(kEntries[between(random, first, last)]);
    }
    network.factors.push_back(factor);
  }
  return network;
}

double weight_of(const Network& network, const std::vector<State>& assignment) {
  double weight = 1;
  for (const Factor& factor : network.factors) {
    weight *= factor.values[network.entry(factor.scope, assignment)];
  }
  return weight;
}

Enumerated enumerate(const Network& network,
                     const std::function<bool(const std::vector<State>&)>& admits) {
  const std::vector<std::uint32_t> offsets = state_offsets(network.variables);
  std::vector<State> sizes;
  sizes.reserve(network.variables.size());
  for (const DiscreteVariable& variable : network.variables) sizes.push_back(variable.size);
  Enumerated result{.sums = std::vector<double>(offsets.back())};
  std::vector<State> assignment(sizes.size());
  do {
    if (admits && !admits(assignment)) continue;
    const double weight = weight_of(network, assignment);
    result.sum += weight;
    result.max = std::max(result.max, weight);
    result.solutions += weight != 0 ? 1 : 0;
    for (std::size_t id = 0; id < sizes.size(); ++id)
      result.sums[offsets[id] + assignment[id]] += weight;
  } while (next_assignment(assignment, sizes));
  return result;
}

}  // namespace tracekc::test
