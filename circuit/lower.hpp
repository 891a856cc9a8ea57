#pragma once

#include "circuit/base/budget.hpp"
#include "circuit/circuit.hpp"

namespace tracekc {

/// Whether any node is an IndependentOr, Xor, Equiv or Not.
[[nodiscard]] bool needs_lowering(const Circuit& circuit);

/// The same function and variables in linear size, with only the constants, Literal, Decision, And
/// and DeterministicOr.
[[nodiscard]] Circuit lower(const Circuit& circuit, const Budget& budget = {});

}  // namespace tracekc
