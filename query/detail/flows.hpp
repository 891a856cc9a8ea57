#pragma once

#include <vector>

#include "circuit/base/real.hpp"
#include "circuit/circuit.hpp"
#include "query/detail/chances.hpp"

namespace tracekc::detail {

/// A probability in fixed point. Flows add up without rounding, so that what is left for the paths
/// that do not mention a variable can be found by subtraction.
using Flow = __uint128_t;
inline constexpr Flow kWholeFlow = Flow{1} << 127U;

/// The downward pass. By literal code, up to the variable `last`: the probability that a model is
/// reached by a path that mentions the literal. `values` are the node chances, and the root's is
/// not 0. Each node loses less than 2^-127 of the whole to rounding, and no path of chance 0 gets
/// any flow.
[[nodiscard]] std::vector<Flow> literal_flows(const Circuit& dnnf, const Chances& chances,
                                              const Buffer<Real>& values, Var last,
                                              const Budget& budget);

/// The flow along the paths that do not mention `variable`.
[[nodiscard]] inline Flow absent_flow(const std::vector<Flow>& flows, Var variable) {
  return kWholeFlow - flows[Lit(variable, true).code()] - flows[Lit(variable, false).code()];
}

}  // namespace tracekc::detail
