#include "circuit/base/real.hpp"

#include <array>
#include <cmath>
#include <limits>

#include "circuit/base/error.hpp"
#include "circuit/base/rational.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/truth.hpp"

namespace tracekc {
namespace {

mpq_class exact_value(Real number) {
  mpq_class value(mpz_class(static_cast<unsigned long>(number.mantissa())));
  const std::int64_t power = number.exponent() - 64;
  value = power < 0 ? mpq_class(value >> -power) : mpq_class(value << power);
  return number.is_negative() ? -value : value;
}

bool within_rounding(Real found, const mpq_class& expected) {
  return abs(exact_value(found) - expected) <= abs(expected) >> 63U;
}

Real random_real(test::Random& random) {
  const std::array<std::uint64_t, 5> bits = {0, 1, ~std::uint64_t{0}, random(), random() | 0xFFFF};
  const Real magnitude = Real::from_integer(bits[random() % bits.size()])
                             .scaled(static_cast<int>(test::between(random, 0, 140)) - 70);
  return random() % 2 == 0 ? magnitude : -magnitude;
}

TEST_CASE("each operation on Reals is within 2^-63 of the exact fraction") {
  test::Random random(1);
  for (int round = 0; round < 20000; ++round) {
    const Real a = random_real(random);
    const Real b = round % 8 == 0 ? -a * Real(1 + 0x1p-50) : random_real(random);
    const mpq_class x = exact_value(a);
    const mpq_class y = exact_value(b);
    REQUIRE((within_rounding(a + b, x + y) && within_rounding(a - b, x - y) &&
             within_rounding(a * b, x * y) && (a < b) == (x < y) && (a == b) == (x == y) &&
             (b.is_zero() || within_rounding(a / b, x / y))));
    const mpq_class fraction = x / 7 + y / 1000003;
    REQUIRE(within_rounding(Real(fraction), fraction));
  }
}

TEST_CASE("a Real prints its digits at any magnitude") {
  for (const std::string text : {"0", "1", "-60", "0.22", "0.00012", "4e-9", "123456789012345",
                                 "1e+15", "-2.5e+600", "1.23456789012345e-7297", "1e-100000"}) {
    CHECK(Real(parse_rational(text)).to_string() == text);
  }
  CHECK(Real(mpq_class(2, 3)).to_string(4) == "0.6667");
  CHECK(Real(0.99999).to_string(3) == "1");
  CHECK(Real(mpq_class(1, 10)).pow(400).to_string() == "1e-400");
  // 10^12 · log10(2) = 301029995663.981195...
  CHECK(Real::one().scaled(1'000'000'000'000).to_string(6) == "9.57624e+301029995663");
}

TEST_CASE("a Real converts to and from doubles") {
  for (const double value : {0.0, 1.0, -0.1, 1e308, 5e-324})
    CHECK(Real(value).to_double() == value);
  const Real tiny(parse_rational("-1e-7297"));
  CHECK(tiny.to_double() == 0);
  CHECK(tiny.log10() == Approx(-7297).epsilon(1e-15));
  CHECK(Real(1000).log10() == 3);
  CHECK(std::isinf((Real::one() / tiny).to_double()));
  CHECK_THROWS_AS(Real(std::numeric_limits<double>::quiet_NaN()), InputError);
  CHECK_THROWS_AS(Real::one() / Real(), Error);
}

}  // namespace
}  // namespace tracekc
