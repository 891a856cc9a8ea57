#pragma once

#include "circuit/base/budget.hpp"
#include "circuit/circuit.hpp"

namespace tracekc {

/// Whether the children of each Decision and DeterministicOr, false aside, mention the same
/// variables, and the root mentions the whole scope. False is smooth, and a DLDD is not.
[[nodiscard]] bool is_smooth(const Circuit& circuit, const Budget& budget = {});

/// The same function as a smooth d-DNNF. A variable that does not matter is mentioned by a
/// Decision with two true branches, and runs of such variables are shared.
[[nodiscard]] Circuit smooth(const Circuit& circuit, const Budget& budget = {});

}  // namespace tracekc
