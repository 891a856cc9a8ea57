#pragma once

#include "circuit/base/budget.hpp"
#include "circuit/circuit.hpp"

namespace tracekc {

/// The quickest proof of decomposability, for as many variables as fit in 16 SIMD registers. False
/// where the circuit is not decomposable, and where the bitmaps would be too wide or too many.
[[nodiscard]] bool dense_bitmaps_prove_decomposable(const Circuit& circuit, const Budget& budget);

}  // namespace tracekc
