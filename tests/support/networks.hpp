#pragma once

#include <functional>
#include <vector>

#include "compiler/network/network.hpp"
#include "tests/support/truth.hpp"

namespace tracekc::test {

/// Variables of 1 to 3 states, and factors of up to 3 variables whose entries are often 0, 1 or
/// equal to one another.
[[nodiscard]] Network random_network(Random& random, VariableId variables, std::uint32_t factors);

/// The numbers below `count`, shuffled.
[[nodiscard]] std::vector<std::uint32_t> random_order(Random& random, std::uint32_t count);

[[nodiscard]] double weight_of(const Network& network, const std::vector<State>& assignment);

struct Enumerated {
  double sum = 0;
  double max = 0;
  /// The assignments of non-zero weight.
  std::uint64_t solutions = 0;
  /// The weight of each state, by `state_offsets`.
  std::vector<double> sums;
};

/// By going through every assignment that `admits` accepts, or all of them.
[[nodiscard]] Enumerated enumerate(
    const Network& network, const std::function<bool(const std::vector<State>&)>& admits = {});

}  // namespace tracekc::test
