#include "circuit/base/real.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "circuit/base/error.hpp"

namespace tracekc {

static_assert(GMP_NUMB_BITS == 64 && sizeof(unsigned long) == 8, "tracekc needs a 64-bit machine");

Real::Real(double value) {
  if (!std::isfinite(value)) throw InputError("a number is infinite or NaN");
  if (value == 0) return;
  int power = 0;
  mantissa_ = static_cast<std::uint64_t>(std::frexp(std::abs(value), &power) * 0x1p64);
  scale_ = 2 * std::int64_t{power} + (value < 0 ? 1 : 0);
}

Real::Real(const mpz_class& value) {
  const auto limbs = static_cast<mp_size_t>(mpz_size(value.get_mpz_t()));
  if (limbs == 0) return;
  const Wide top = Wide{mpz_getlimbn(value.get_mpz_t(), limbs - 1)} << 64U |
                   (limbs > 1 ? mpz_getlimbn(value.get_mpz_t(), limbs - 2) : 0);
  *this = normalised(top, 128 * limbs + (value < 0 ? 1 : 0));
}

Real::Real(const mpq_class& value) {
  if (mpz_size(value.get_num_mpz_t()) <= 1 && mpz_size(value.get_den_mpz_t()) <= 1) {
    *this = Real(value.get_num()) / Real(value.get_den());
  } else {
    *this = Real(mpf_class(value, 128));
  }
}

Real::Real(const mpf_class& value) {
  long power = 0;
  mpf_get_d_2exp(&power, value.get_mpf_t());
  mpf_class whole(value, 192);
  if (power < 128) {
    whole <<= static_cast<mp_bitcnt_t>(128 - power);
  } else {
    whole >>= static_cast<mp_bitcnt_t>(power - 128);
  }
  *this = Real(mpz_class(whole)).scaled(power - 128);
}

Real operator/(Real a, Real b) {
  if (b.is_zero()) throw Error("division by zero");
  if (a.is_zero()) return {};
  // Shifted so that the quotient has exactly 64 bits.
  const bool smaller = a.mantissa_ < b.mantissa_;
  const Real::Wide dividend = Real::Wide{a.mantissa_} << (smaller ? 64U : 63U);
  const Real::Wide quotient = dividend / b.mantissa_;
  const bool round_up = 2 * (dividend - quotient * b.mantissa_) >= b.mantissa_;
  const std::int64_t power = a.exponent() - b.exponent() + (smaller ? 0 : 1);
  return Real::rounded(quotient << 64U | (round_up ? Real::kTopBit : 0),
                       2 * power + (a.is_negative() != b.is_negative() ? 1 : 0));
}

Real Real::pow(std::uint64_t power) const {
  Real result = one();
  for (Real square = *this; power != 0; power >>= 1U) {
    if ((power & 1U) != 0) result *= square;
    if (power > 1) square *= square;
  }
  return result;
}

double Real::to_double() const {
  const auto power = static_cast<int>(std::clamp<std::int64_t>(exponent(), -2000, 2000));
  const double magnitude = std::ldexp(static_cast<double>(mantissa_), power - 64);
  return is_negative() ? -magnitude : magnitude;
}

double Real::log10() const {
  if (is_zero()) return -std::numeric_limits<double>::infinity();
  const long double fraction = static_cast<long double>(mantissa_) * 0x1p-63L;
  return static_cast<double>(std::log10(fraction) +
                             static_cast<long double>(exponent() - 1) * std::log10(2.0L));
}

std::string Real::to_string(int digits) const {
  if (is_zero()) return "0";
  mpf_class magnitude(static_cast<unsigned long>(mantissa_), 192);
  if (exponent() > 64) {
    magnitude <<= static_cast<mp_bitcnt_t>(exponent() - 64);
  } else {
    magnitude >>= static_cast<mp_bitcnt_t>(64 - exponent());
  }
  digits = std::max(digits, 1);
  mp_exp_t point = 0;
  std::string text = magnitude.get_str(point, 10, static_cast<std::size_t>(digits));
  const auto length = static_cast<mp_exp_t>(text.size());
  if (point < -3 || point > digits) {
    if (length > 1) text.insert(1, 1, '.');
    text += (point > 0 ? "e+" : "e") + std::to_string(point - 1);
  } else if (point <= 0) {
    text.insert(0, static_cast<std::size_t>(2 - point), '0');
    text[1] = '.';
  } else if (point < length) {
    text.insert(static_cast<std::size_t>(point), 1, '.');
  } else {
    text.resize(static_cast<std::size_t>(point), '0');
  }
  if (is_negative()) text.insert(0, 1, '-');
  return text;
}

}  // namespace tracekc
