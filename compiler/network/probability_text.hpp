#pragma once

#include <span>
#include <string_view>

#include "circuit/base/output.hpp"

namespace tracekc {

/// Writes `before`, of at most a few characters, and then each number to 12 significant digits
/// without trailing zeros: "0.25", "1.5e-07". For numbers between 0 and 1 it is several times as
/// fast as `std::to_chars`, at the price that a near tie may round either way.
void write_probabilities(std::span<const double> probabilities, std::string_view before,
                         Output& out);

}  // namespace tracekc
