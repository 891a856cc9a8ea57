#include "compiler/network/probability_text.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>
#include <cstdint>
#include <utility>

namespace tracekc {
namespace {

constexpr int kDigits = 12;
constexpr int kRoom = 40;

constexpr auto kPowersOfTen = [] {
  std::array<double, 112> powers = {};
  long double power = 1;
  for (double& entry : powers) {
    entry = static_cast<double>(power);
    power *= 10;
  }
  return powers;
}();

char* put_probability(double probability, char* at) {
  if (probability == 0 || (probability > 1 - 5e-13 && probability < 1 + 5e-13)) {
    *at = probability == 0 ? '0' : '1';
    return at + 1;
  }
  if (!(probability > 1e-95 && probability < 1)) {
    return std::to_chars(at, at + kRoom, probability, std::chars_format::general, kDigits).ptr;
  }
  // The place of the first digit after the point, from the binary exponent: right, or one too few.
  const int halvings = 1022 - static_cast<int>(std::bit_cast<std::uint64_t>(probability) >> 52U);
  int place = halvings * 1233 / 4096 + 1;
  if (probability * kPowersOfTen[place + kDigits] < kPowersOfTen[kDigits] - 0.5) ++place;
  const double scaled = probability * kPowersOfTen[place + kDigits - 1] + 0.5;
  const auto digits = static_cast<std::uint64_t>(std::min(scaled, kPowersOfTen[kDigits] - 1));

  const bool scientific = place > 4;
  char* const first = at + (scientific ? 1 : 1 + place);
  std::copy_n("0.000", 5, at);
  char* end = std::to_chars(first, first + kDigits, digits).ptr;
  if (scientific) *at = std::exchange(*first, '.');
  while (end[-1] == '0') --end;
  if (!scientific) return end;
  if (end[-1] == '.') --end;
  const std::array exponent = {'e', '-', static_cast<char>('0' + place / 10),
                               static_cast<char>('0' + place % 10)};
  return std::ranges::copy(exponent, end).out;
}

}  // namespace

void write_probabilities(std::span<const double> probabilities, std::string_view before,
                         Output& out) {
  for (const double probability : probabilities) {
    char* at = out.reserve(before.size() + kRoom);
    for (const char c : before) *at++ = c;
    out.advance_to(put_probability(probability, at));
  }
}

}  // namespace tracekc
