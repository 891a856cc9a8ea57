#pragma once

#include <algorithm>
#include <bit>
#include <cstring>

#include "circuit/io/raw_circuit.hpp"

namespace tracekc {

/// What `convert` gives to leave a number unread.
inline constexpr RawCircuit::Operand kEndOfRun = ~RawCircuit::Operand{0};

/// The fast path of the text readers: appends `convert(negative, magnitude)` for each of the next
/// numbers on the line. It stops before anything but one space and up to seven digits, and after a
/// few hundred numbers, so the caller goes on with the Scanner, which also words the errors.
template <bool kSigned, class Convert>
void read_run(Scanner& scanner, Buffer<RawCircuit::Operand>& operands, Convert convert) {
  constexpr std::size_t kLongestStep = 10;
  const std::string_view text = scanner.remaining();
  const std::size_t most = std::min<std::size_t>(text.size() / kLongestStep, 256);
  operands.reserve(operands.size() + most);
  RawCircuit::Operand* to = operands.end();
  const RawCircuit::Operand* const end = to + most;
  const char* at = text.data();
  while (to != end && *at == ' ') {
    const bool negative = kSigned && at[1] == '-';
    const char* const first = at + 1 + (negative ? 1 : 0);
    std::uint64_t word = 0;
    std::memcpy(&word, first, sizeof word);
    word ^= 0x3030303030303030ULL;
    const std::uint64_t others = ((word + 0x7676767676767676ULL) | word) & 0x8080808080808080ULL;
    const unsigned bits = static_cast<unsigned>(std::countr_zero(others | 1ULL << 63U)) - 7;
    const char* const stop = first + bits / 8;
    if (bits == 0 || (*stop != ' ' && *stop != '\n')) break;
    word <<= 64 - bits;
    word = (word * 2561 >> 8U) & 0x00FF00FF00FF00FFULL;
    word = (word * 6553601 >> 16U) & 0x0000FFFF0000FFFFULL;
    const auto operand =
        convert(negative, static_cast<std::uint32_t>(word * 42949672960001 >> 32U));
    if (operand == kEndOfRun) break;
    *to++ = operand;
    at = stop;
  }
  operands.resize(static_cast<std::size_t>(to - operands.begin()));
  scanner.move_to(at);
}

/// A run of the numbers of `nodes`.
inline void read_node_run(Scanner& scanner, std::span<const RawCircuit::Operand> nodes,
                          Buffer<RawCircuit::Operand>& operands) {
  read_run<false>(scanner, operands, [nodes](bool /*negative*/, std::uint32_t node) {
    return node < nodes.size() ? nodes[node] : kEndOfRun;
  });
}

}  // namespace tracekc
