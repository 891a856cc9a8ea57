#include "circuit/base/rational.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cstdlib>
#include <string>

#include "circuit/base/reading.hpp"

namespace tracekc {
namespace {

[[noreturn]] void refuse(std::string_view number) {
  const bool comma = number.find(',') != std::string_view::npos;
  throw InputError(fmt::format("{} is not a number{}", quoted(number),
                               comma ? "; write it with a decimal point and no comma" : ""));
}

/// Removes a leading sign and tells whether it was a minus.
bool take_sign(std::string_view& text) {
  const bool minus = text.starts_with('-');
  if (minus || text.starts_with('+')) text.remove_prefix(1);
  return minus;
}

long parse_exponent(std::string_view text, std::string_view number) {
  const bool minus = take_sign(text);
  if (!is_numeral(text)) refuse(number);
  long value = 0;
  const auto result = std::from_chars(text.data(), text.data() + text.size(), value);
  if (result.ec != std::errc() || value > kMaxExponent) {
    throw InputError(
        fmt::format("the exponent of {} is beyond the limit of {}", quoted(number), kMaxExponent));
  }
  return minus ? -value : value;
}

mpq_class parse_decimal(std::string_view text, std::string_view number) {
  const bool minus = take_sign(text);
  long exponent = 0;
  if (const auto mark = text.find_first_of("eE"); mark != std::string_view::npos) {
    exponent = parse_exponent(text.substr(mark + 1), number);
    text = text.substr(0, mark);
  }
  std::string digits(text);
  if (const auto point = digits.find('.'); point != std::string::npos) {
    digits.erase(point, 1);
    exponent -= static_cast<long>(digits.size() - point);
  }
  if (!is_numeral(digits)) refuse(number);

  mpq_class value;
  value.get_num().set_str(digits, 10);
  mpz_ui_pow_ui(value.get_den_mpz_t(), 10, static_cast<unsigned long>(std::labs(exponent)));
  if (exponent > 0) {
    value.get_num() *= value.get_den();
    value.get_den() = 1;
  }
  value.canonicalize();
  if (minus) value = -value;
  return value;
}

}  // namespace

mpq_class parse_rational(std::string_view text) {
  const auto slash = text.find('/');
  if (slash == std::string_view::npos) return parse_decimal(text, text);
  const mpq_class denominator = parse_decimal(text.substr(slash + 1), text);
  if (denominator == 0) throw InputError(fmt::format("{} divides by zero", quoted(text)));
  return parse_decimal(text.substr(0, slash), text) / denominator;
}

std::string rational_text(const mpq_class& value) {
  mpz_class rest = value.get_den();
  const auto twos = mpz_remove(rest.get_mpz_t(), rest.get_mpz_t(), mpz_class(2).get_mpz_t());
  const auto fives = mpz_remove(rest.get_mpz_t(), rest.get_mpz_t(), mpz_class(5).get_mpz_t());
  const std::size_t places = std::max(twos, fives);
  if (rest != 1 || places == 0 || places > kMaxExponent) return value.get_str();

  mpz_class scaled;
  mpz_ui_pow_ui(scaled.get_mpz_t(), 10, places);
  scaled = scaled / value.get_den() * abs(value.get_num());
  std::string digits = scaled.get_str();
  if (places > digits.size() + 8) {
    digits += fmt::format("e-{}", places);
  } else {
    if (places >= digits.size()) digits.insert(0, places + 1 - digits.size(), '0');
    digits.insert(digits.size() - places, 1, '.');
  }
  return value < 0 ? "-" + digits : digits;
}

}  // namespace tracekc
