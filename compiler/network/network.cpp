#include "compiler/network/network.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "circuit/base/error.hpp"

namespace tracekc {

double Network::table_size(std::span<const VariableId> scope) const {
  double size = 1;
  for (const VariableId variable : scope) size *= variables[variable].size;
  return size;
}

void check_evidence(const Network& network, const Evidence& evidence) {
  for (const auto [variable, state] : evidence) {
    if (variable < network.num_variables() && state < network.variables[variable].size) continue;
    throw InputError(
        fmt::format("the network has no variable {} with a state {}; both are numbered from 0",
                    variable, state));
  }
}

std::vector<std::uint32_t> state_offsets(std::span<const DiscreteVariable> variables) {
  std::vector<std::uint32_t> offsets = {0};
  for (const DiscreteVariable& variable : variables) {
    offsets.push_back(offsets.back() + variable.size);
  }
  return offsets;
}

std::vector<State> sizes_of(const Network& network, std::span<const VariableId> scope) {
  std::vector<State> sizes;
  sizes.reserve(scope.size());
  for (const VariableId variable : scope) sizes.push_back(network.variables[variable].size);
  return sizes;
}

Factor reordered(const Network& network, const Factor& factor, std::vector<VariableId> scope) {
  if (scope == factor.scope) return factor;
  std::vector<std::size_t> sources = {0};
  std::vector<std::size_t> longer;
  for (const VariableId variable : scope) {
    const auto place = std::find(factor.scope.begin(), factor.scope.end(), variable);
    const auto stride =
        static_cast<std::size_t>(network.table_size({place + 1, factor.scope.end()}));
    longer.clear();
    for (const std::size_t source : sources) {
      for (State state = 0; state < network.variables[variable].size; ++state) {
        longer.push_back(source + state * stride);
      }
    }
    sources.swap(longer);
  }
  Factor result{std::move(scope), {}};
  result.values.reserve(sources.size());
  for (const std::size_t source : sources) result.values.push_back(factor.values[source]);
  return result;
}

}  // namespace tracekc
