#pragma once

#include <compare>
#include <cstdint>

namespace tracekc {

/// A variable, numbered from 1 as in DIMACS. 0 is no variable.
using Var = std::uint32_t;

/// The most variables that a formula or circuit may declare.
inline constexpr Var kMaxVariables = 50'000'000;

/// A variable or its negation.
class Lit {
 public:
  constexpr Lit() = default;
  constexpr Lit(Var variable, bool positive) : code_(2 * variable + (positive ? 0U : 1U)) {}

  [[nodiscard]] static constexpr Lit from_dimacs(std::int64_t number) {
    return {static_cast<Var>(number < 0 ? -number : number), number > 0};
  }
  [[nodiscard]] static constexpr Lit from_code(std::uint32_t code) {
    Lit literal;
    literal.code_ = code;
    return literal;
  }

  [[nodiscard]] constexpr Var var() const { return code_ >> 1U; }
  [[nodiscard]] constexpr bool positive() const { return (code_ & 1U) == 0; }
  /// 2·var for the positive literal and 2·var + 1 for the negative: an index into tables.
  [[nodiscard]] constexpr std::uint32_t code() const { return code_; }
  [[nodiscard]] constexpr int dimacs() const {
    return positive() ? static_cast<int>(var()) : -static_cast<int>(var());
  }

  constexpr Lit operator~() const { return from_code(code_ ^ 1U); }
  constexpr auto operator<=>(const Lit&) const = default;

 private:
  std::uint32_t code_ = 0;
};

/// The length of a table indexed by `Lit::code()`.
[[nodiscard]] constexpr std::uint32_t literal_codes(Var variables) { return 2 * variables + 2; }

}  // namespace tracekc
