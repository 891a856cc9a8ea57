#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

namespace tracekc {

/// A variable of a network, and a state of one. Both are numbered from 0, as in UAI files.
using VariableId = std::uint32_t;
using State = std::uint32_t;

/// The most states that the variables of a network may have between them.
inline constexpr std::size_t kMaxStates = 20'000'000;

struct DiscreteVariable {
  std::string name;
  /// How many states it has: at least one.
  State size = 0;
  /// Their names; empty where they only have numbers.
  std::vector<std::string> states = {};

  [[nodiscard]] std::string state_name(State state) const {
    return states.empty() ? std::to_string(state) : states[state];
  }
  bool operator==(const DiscreteVariable&) const = default;
};

/// A function of distinct variables, as a table in which the last varies fastest. In a Bayesian
/// network the last is the child. With no variables it is a constant.
struct Factor {
  std::vector<VariableId> scope;
  std::vector<double> values;

  bool operator==(const Factor&) const = default;
};

/// A Bayesian or Markov network: the weight of an assignment is the product of the factors.
/// Nothing assumes that the weights sum to 1.
struct Network {
  std::vector<DiscreteVariable> variables = {};
  std::vector<Factor> factors = {};

  [[nodiscard]] VariableId num_variables() const {
    return static_cast<VariableId>(variables.size());
  }
  /// The entries of a table over `scope`. It is a double so that it cannot wrap around.
  [[nodiscard]] double table_size(std::span<const VariableId> scope) const;
  /// Where a table over `scope` keeps its value for `assignment`, which is by variable.
  [[nodiscard]] std::size_t entry(std::span<const VariableId> scope,
                                  std::span<const State> assignment) const {
    std::size_t index = 0;
    for (const VariableId id : scope) index = index * variables[id].size + assignment[id];
    return index;
  }

  bool operator==(const Network&) const = default;
};

/// A variable in one of its states.
struct Observation {
  VariableId variable;
  State state;

  bool operator==(const Observation&) const = default;
};

/// Observations of distinct variables.
using Evidence = std::vector<Observation>;

/// Throws an InputError where `evidence` has a variable or a state that `network` lacks.
void check_evidence(const Network& network, const Evidence& evidence);

/// For each variable the place of its first state in a list of all states, and then their number.
[[nodiscard]] std::vector<std::uint32_t> state_offsets(std::span<const DiscreteVariable> variables);

/// Steps `states` to the next assignment to variables of `sizes`, the last fastest. After the last
/// assignment it returns to zeros and gives false.
inline bool next_assignment(std::span<State> states, std::span<const State> sizes) {
  for (std::size_t i = states.size(); i-- > 0;) {
    if (++states[i] < sizes[i]) return true;
    states[i] = 0;
  }
  return false;
}

/// The number of states of each variable of `scope`.
[[nodiscard]] std::vector<State> sizes_of(const Network& network,
                                          std::span<const VariableId> scope);

/// The same function as `factor` over `scope`, which is its own in another order.
[[nodiscard]] Factor reordered(const Network& network, const Factor& factor,
                               std::vector<VariableId> scope);

}  // namespace tracekc
