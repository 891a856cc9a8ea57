#pragma once

#include <cstdint>

#include "circuit/base/literal.hpp"

namespace tracekc::fuzz {

inline constexpr std::uint64_t kAllTrue = ~std::uint64_t{0};

/// A literal's value under 64 fixed assignments, a bit for each. To the variables 1 to 6 these are
/// all that there are, and to the others they are arbitrary.
[[nodiscard]] inline std::uint64_t sample_values(Lit literal) {
  const Var variable = literal.var();
  const std::uint64_t values = variable <= 6
                                   ? kAllTrue / ((std::uint64_t{1} << (1U << (variable - 1))) + 1)
                                   : variable * 0x9E3779B97F4A7C15U;
  return literal.positive() ? values : ~values;
}

}  // namespace tracekc::fuzz
