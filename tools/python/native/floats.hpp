#pragma once

#include <cmath>
#include <numbers>

#include "circuit/base/error.hpp"
#include "circuit/base/real.hpp"

namespace tracekc::python {

/// No float can stand for the answer.
class RangeError : public Error {
 public:
  using Error::Error;
};

/// `value`, or its natural logarithm. Throws a RangeError rather than lose digits.
[[nodiscard]] inline double to_float(Real value, bool logarithm) {
  const double rounded = value.to_double();
  if (!logarithm) {
    if (std::isnormal(rounded) || value.is_zero()) return rounded;
    throw RangeError(value.to_string() + " is beyond the range of a float; pass log=True");
  }
  if (value.is_negative()) {
    throw RangeError(value.to_string() + " has no logarithm; leave out log=True");
  }
  return std::isnormal(rounded) ? std::log(rounded) : value.log10() * std::numbers::ln10;
}

}  // namespace tracekc::python
