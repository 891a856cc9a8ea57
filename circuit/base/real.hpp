#pragma once

#include <gmpxx.h>

#include <bit>
#include <compare>
#include <cstdint>
#include <string>
#include <utility>

namespace tracekc {

/// A floating-point number that neither underflows nor overflows: 64 bits of mantissa and 63 of
/// exponent. It is made of integers, so every machine gives the same digits. There is no infinity
/// and no NaN, and each operation is right to a relative 2^-63.
class Real {
 public:
  /// Zero.
  constexpr Real() = default;
  /// Throws an InputError for an infinity or a NaN.
  explicit Real(double value);
  explicit Real(int value) : Real(static_cast<double>(value)) {}
  explicit Real(const mpz_class& value);
  explicit Real(const mpq_class& value);
  explicit Real(const mpf_class& value);

  [[nodiscard]] static constexpr Real one() { return {kTopBit, 2}; }
  [[nodiscard]] static constexpr Real from_integer(__uint128_t whole) {
    return normalised(whole, 256);
  }

  [[nodiscard]] constexpr bool is_zero() const { return mantissa_ == 0; }
  [[nodiscard]] constexpr bool is_negative() const { return (scale_ & 1) != 0; }
  /// The magnitude is `mantissa() · 2^(exponent() - 64)`. Both are 0 for zero; otherwise the
  /// mantissa's top bit is set, and the exponent is that of `std::frexp`.
  [[nodiscard]] constexpr std::uint64_t mantissa() const { return mantissa_; }
  [[nodiscard]] constexpr std::int64_t exponent() const { return scale_ >> 1; }

  [[nodiscard]] constexpr Real abs() const { return {mantissa_, scale_ & ~std::int64_t{1}}; }
  /// This number times 2^`power`, exactly.
  [[nodiscard]] constexpr Real scaled(std::int64_t power) const {
    return is_zero() ? Real() : Real(mantissa_, scale_ + 2 * power);
  }
  [[nodiscard]] Real pow(std::uint64_t power) const;

  /// The nearest double, which is 0 or infinite beyond the range of doubles.
  [[nodiscard]] double to_double() const;
  /// Of the magnitude; minus infinity for zero.
  [[nodiscard]] double log10() const;
  /// Rounded to `digits` significant digits, without trailing zeros: "0.22", "-60", "1.5e-7297".
  [[nodiscard]] std::string to_string(int digits = 15) const;

  constexpr Real operator-() const { return is_zero() ? Real() : Real(mantissa_, scale_ ^ 1); }

  friend Real operator*(Real a, Real b) {
    if (a.is_zero() || b.is_zero()) return {};
    const Wide product = Wide{a.mantissa_} * b.mantissa_;
    const auto short_by = static_cast<unsigned>(~product >> 127U);
    const std::int64_t scale = ((a.scale_ & ~std::int64_t{1}) + b.scale_) ^ (a.scale_ & 1);
    return rounded(short_by != 0 ? product << 1U : product, scale - 2 * std::int64_t{short_by});
  }
  friend Real operator+(Real a, Real b) {
    if (a.is_zero()) return b;
    if (b.is_zero()) return a;
    if (smaller_magnitude(a, b)) std::swap(a, b);
    const std::int64_t gap = a.exponent() - b.exponent();
    if (gap > 66) return a;
    const Wide larger = Wide{a.mantissa_} << 63U;
    const Wide smaller = Wide{b.mantissa_} << 63U >> gap;
    return normalised(a.is_negative() == b.is_negative() ? larger + smaller : larger - smaller,
                      a.scale_ + 2);
  }
  friend Real operator-(Real a, Real b) { return a + -b; }
  /// Throws an Error where `b` is zero.
  friend Real operator/(Real a, Real b);
  Real& operator+=(Real other) { return *this = *this + other; }
  Real& operator-=(Real other) { return *this = *this - other; }
  Real& operator*=(Real other) { return *this = *this * other; }
  Real& operator/=(Real other) { return *this = *this / other; }

  friend constexpr bool operator==(Real, Real) = default;
  friend constexpr std::strong_ordering operator<=>(Real a, Real b) {
    if (a == b) return std::strong_ordering::equal;
    if (a.is_negative() != b.is_negative()) return b.is_negative() <=> a.is_negative();
    const bool nearer_zero = a.is_zero() || (!b.is_zero() && smaller_magnitude(a, b));
    return nearer_zero != a.is_negative() ? std::strong_ordering::less
                                          : std::strong_ordering::greater;
  }

 private:
  using Wide = __uint128_t;
  static constexpr std::uint64_t kTopBit = std::uint64_t{1} << 63U;

  constexpr Real(std::uint64_t mantissa, std::int64_t scale) : mantissa_(mantissa), scale_(scale) {}

  /// Neither is zero.
  static constexpr bool smaller_magnitude(Real a, Real b) {
    return a.exponent() != b.exponent() ? a.exponent() < b.exponent() : a.mantissa_ < b.mantissa_;
  }
  /// `bits` has its top bit set.
  static constexpr Real rounded(Wide bits, std::int64_t scale) {
    const std::uint64_t mantissa =
        static_cast<std::uint64_t>(bits >> 64U) + (static_cast<std::uint64_t>(bits) >> 63U);
    return mantissa == 0 ? Real(kTopBit, scale + 2) : Real(mantissa, scale);
  }
  static constexpr Real normalised(Wide bits, std::int64_t scale) {
    if (bits == 0) return {};
    const auto high = static_cast<std::uint64_t>(bits >> 64U);
    const int zeros = high != 0 ? std::countl_zero(high)
                                : 64 + std::countl_zero(static_cast<std::uint64_t>(bits));
    return rounded(bits << zeros, scale - 2 * std::int64_t{zeros});
  }

  std::uint64_t mantissa_ = 0;
  /// Twice the exponent, plus 1 for a negative number.
  std::int64_t scale_ = 0;
};

}  // namespace tracekc
