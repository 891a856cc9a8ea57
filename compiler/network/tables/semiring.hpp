#pragma once

#include <cmath>
#include <limits>

// A semiring is a type with a `Value`, `zero()`, `one()`, `add`, `multiply`, `from(entry)` for an
// entry of a table, and `divide(a, b)`, which undoes a multiplication by a `b` that is not zero.

namespace tracekc {

/// `Number` is a Real, which neither overflows nor underflows, or a double, or for exact
/// answers an mpz_class or mpq_class.
template <class Number>
struct SumProduct {
  using Value = Number;

  static Value zero() { return Value(0.0); }
  static Value one() { return Value(1.0); }
  static Value from(double entry) { return Value(entry); }
  static Value add(const Value& a, const Value& b) { return a + b; }
  static Value multiply(const Value& a, const Value& b) { return a * b; }
  static Value divide(const Value& a, const Value& b) { return a / b; }
};

/// For entries that are not negative.
template <class Number>
struct MaxProduct : SumProduct<Number> {
  static Number add(const Number& a, const Number& b) { return a < b ? b : a; }
};

/// Max-product on the base-10 logarithms of the entries, which must not be negative.
struct MaxSum {
  using Value = double;

  static Value zero() { return -std::numeric_limits<double>::infinity(); }
  static Value one() { return 0; }
  static Value from(double entry) { return entry == 0 ? zero() : std::log10(entry); }
  static Value add(Value a, Value b) { return a < b ? b : a; }
  static Value multiply(Value a, Value b) { return a + b; }
  static Value divide(Value a, Value b) { return a - b; }
};

}  // namespace tracekc
