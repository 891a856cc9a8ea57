#pragma once

#include <cstdint>
#include <utility>

#include "circuit/base/real.hpp"
#include "compiler/database/database.hpp"

// The three kinds of number in which a plan is evaluated.

namespace tracekc::db {

/// The probabilities of an event and of its complement. With both at hand, only
/// inclusion/exclusion ever subtracts, and neither loses digits for being near 0.
template <class Number>
struct Odds {
  Number yes;
  Number no;
};

struct FastArithmetic {
  using Number = Real;
  static constexpr bool kRounds = true;
  std::int64_t bits = 64;
  /// The last denominator and its reciprocal: a table's tend to repeat, and dividing is slow.
  std::uint64_t denominator = 1;
  Real unit = Real::one();

  static Real integer(std::int64_t value) { return Real(static_cast<double>(value)); }
  static bool is_zero(Real value) { return value.is_zero(); }
  static std::int64_t exponent(Real value) { return value.exponent(); }
  static void assign(Real& target, const mpf_class& value) { target = Real(value); }

  void load(Odds<Real>& odds, const Relation& table, std::uint32_t /*relation*/,
            std::uint32_t row) {
    const Chance chance = table.chances[row];
    if (chance.is_long()) {
      const mpq_class& value = table.long_chances[chance.numerator];
      odds = {Real(value), Real(mpq_class(1 - value))};
      return;
    }
    if (std::exchange(denominator, chance.denominator) != chance.denominator) {
      unit = Real::one() / Real::from_integer(denominator);
    }
    odds = {Real::from_integer(chance.numerator) * unit,
            Real::from_integer(denominator - chance.numerator) * unit};
  }
};

/// Assignment keeps the precision of its target, so every number starts as an `integer`.
struct PreciseArithmetic {
  using Number = mpf_class;
  static constexpr bool kRounds = true;
  std::int64_t bits;
  std::uint64_t denominator = 1;
  mpf_class unit = integer(1);

  [[nodiscard]] mpf_class integer(std::int64_t value) const {
    return {static_cast<long>(value), static_cast<mp_bitcnt_t>(bits)};
  }
  static bool is_zero(const mpf_class& value) { return sgn(value) == 0; }
  static std::int64_t exponent(const mpf_class& value) {
    long power = 0;
    mpf_get_d_2exp(&power, value.get_mpf_t());
    return power;
  }
  static void assign(mpf_class& target, const mpf_class& value) { target = value; }

  void load(Odds<mpf_class>& odds, const Relation& table, std::uint32_t /*relation*/,
            std::uint32_t row) {
    const Chance chance = table.chances[row];
    if (chance.is_long()) {
      const mpq_class& value = table.long_chances[chance.numerator];
      odds.yes = value;
      odds.no = mpq_class(1 - value);
      return;
    }
    if (std::exchange(denominator, chance.denominator) != chance.denominator) {
      unit = 1;
      unit /= static_cast<unsigned long>(denominator);
    }
    odds.yes = unit * static_cast<unsigned long>(chance.numerator);
    odds.no = unit * static_cast<unsigned long>(denominator - chance.numerator);
  }
};

/// An integer modulo the prime 2^61 - 1.
struct Residue {
  static constexpr std::uint64_t kPrime = (std::uint64_t{1} << 61U) - 1;
  std::uint64_t value;

  /// `bits` is below twice the prime.
  static Residue reduced(std::uint64_t bits) { return {bits >= kPrime ? bits - kPrime : bits}; }
  friend Residue operator*(Residue a, Residue b) {
    const __uint128_t product = static_cast<__uint128_t>(a.value) * b.value;
    return reduced((static_cast<std::uint64_t>(product) & kPrime) +
                   static_cast<std::uint64_t>(product >> 61U));
  }
  Residue& operator*=(Residue other) { return *this = *this * other; }
  Residue& operator+=(Residue other) { return *this = reduced(value + other.value); }
  Residue& operator-=(Residue other) { return *this = reduced(value + kPrime - other.value); }
};

/// Tells an impossible event from an unlikely one, which no precision can. A probability is a
/// multilinear polynomial in those of the tuples, and is 0 strictly between 0 and 1 only if it is 0
/// everywhere. Any other such polynomial in n tuples vanishes at no more than n / 2^61 of all
/// points modulo the prime, and this evaluates it at a pseudo-random one.
struct ModularArithmetic {
  using Number = Residue;
  static constexpr bool kRounds = false;

  static Residue integer(std::int64_t value) {
    return {static_cast<std::uint64_t>(value) + (value < 0 ? Residue::kPrime : 0)};
  }
  static bool is_zero(Residue value) { return value.value == 0; }

  static void load(Odds<Residue>& odds, const Relation& table, std::uint32_t relation,
                   std::uint32_t row) {
    const Chance chance = table.chances[row];
    const std::uint64_t point = stirred(stirred(stirred(stirred(1, 2 + relation), row), 3), 5);
    odds.yes = chance.is_zero() || chance.is_one() ? integer(chance.is_one() ? 1 : 0)
                                                   : Residue::reduced(point >> 3U);
    odds.no = integer(1);
    odds.no -= odds.yes;
  }
};

}  // namespace tracekc::db
