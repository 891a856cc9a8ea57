#pragma once

#include "circuit/base/budget.hpp"
#include "circuit/circuit.hpp"

namespace tracekc {

/// A quick proof of decomposability, with a plain bitmap of variables for each node that still has
/// a parent to come. False where the circuit is not decomposable, and where the bitmaps would be
/// too wide or too many.
[[nodiscard]] bool bitmaps_prove_decomposable(const Circuit& circuit, const Budget& budget);

}  // namespace tracekc
