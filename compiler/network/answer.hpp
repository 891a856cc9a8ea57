#pragma once

#include <cstdint>
#include <vector>

#include "circuit/base/real.hpp"
#include "compiler/network/network.hpp"

namespace tracekc {

enum class InferenceTask : std::uint8_t { Probability, Marginals, Explanation };

/// Where `value` is zero the evidence is impossible, and the lists are empty.
struct NetworkAnswer {
  /// The total weight of the assignments that agree with the evidence: its probability, or Z.
  /// For an Explanation, the largest such weight.
  Real value = {};
  /// For Marginals: the posterior of every state, at the places that `state_offsets` gives.
  std::vector<double> marginals = {};
  /// For an Explanation: the state of every variable.
  std::vector<State> assignment = {};
};

}  // namespace tracekc
