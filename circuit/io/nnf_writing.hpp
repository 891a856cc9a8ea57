#pragma once

#include <algorithm>
#include <bit>
#include <charconv>
#include <cstdint>
#include <cstring>
#include <limits>
#include <span>
#include <vector>

#include "circuit/io/circuit_file.hpp"

// What the writers of text share.

namespace tracekc {

/// The room that `put_number` and `put_literal` need.
inline constexpr std::size_t kNumberRoom = 12;

/// Writes `number` and a space, and returns their end. It works out eight digits at once, since a
/// loop over digits would mispredict its end at almost every number.
inline char* put_number(char* at, std::uint32_t number) {
  static_assert(std::endian::native == std::endian::little);
  if (number >= 100'000'000) [[unlikely]] {
    at = std::to_chars(at, at + 10, number).ptr;
  } else {
    const std::uint64_t fours = number / 10000 | std::uint64_t{number % 10000} << 32U;
    const std::uint64_t hundreds = (fours * 10486 >> 20U) & 0x0000007F0000007FULL;
    const std::uint64_t twos = (fours - 100 * hundreds) << 16U | hundreds;
    const std::uint64_t tens = (twos * 103 >> 10U) & 0x000F000F000F000FULL;
    const std::uint64_t digits = (twos - 10 * tens) << 8U | tens;
    const unsigned zeros = static_cast<unsigned>(std::countr_zero(digits | 1ULL << 56U)) / 8;
    const std::uint64_t text = (digits | 0x3030303030303030ULL) >> (8 * zeros);
    std::memcpy(at, &text, sizeof text);
    at += 8 - zeros;
  }
  *at = ' ';
  return at + 1;
}

inline char* put_literal(char* at, Lit literal) {
  *at = '-';
  return put_number(at + (literal.code() & 1U), literal.var());
}

/// Writes each of `values` with `put`.
template <class Value, class Put>
void put_each(Output& out, std::span<const Value> values, Put put) {
  while (!values.empty()) {
    const std::size_t count = std::min<std::size_t>(values.size(), 256);
    char* at = out.reserve(count * kNumberRoom);
    for (const Value value : values.first(count)) at = put(at, value);
    out.advance_to(at);
    values = values.subspan(count);
  }
}

/// Ends a line with `numbers`, of which there is at least one.
inline void put_last_numbers(Output& out, std::span<const std::uint32_t> numbers) {
  put_each(out, numbers.first(numbers.size() - 1),
           [](char* at, std::uint32_t number) { return put_number(at, number); });
  char* const end = put_number(out.reserve(kNumberRoom), numbers.back());
  end[-1] = '\n';
  out.advance_to(end);
}

/// An And, or a Decision with a false branch: an .nnf has both as an AND.
[[nodiscard]] inline bool is_conjunction(const Circuit& circuit, NodeId node) {
  const Kind kind = circuit.kind(node);
  return kind == Kind::And ||
         (kind == Kind::Decision && (circuit.low(node) == kFalse || circuit.high(node) == kFalse));
}

/// In a writer's table of what stands for each node: a conjunction that becomes part of its
/// parents.
inline constexpr std::uint32_t kMerged = std::numeric_limits<std::uint32_t>::max();

/// Lists a conjunction and those merged into it. `on_literal` gets the literal of each Decision,
/// before what it leads to, and `on_operand` gets the entry in `table` of each other child.
template <class OnLiteral, class OnOperand>
void flatten(const Circuit& circuit, NodeId node, std::span<const std::uint32_t> table,
             Buffer<NodeId>& stack, OnLiteral on_literal, OnOperand on_operand) {
  while (true) {
    auto children = circuit.children(node);
    if (circuit.kind(node) == Kind::Decision) {
      const bool value = children[0] == kFalse;
      on_literal(Lit(circuit.variable(node), value));
      children = children.subspan(value ? 1 : 0, 1);
    }
    for (const NodeId child : children) {
      if (table[child] == kMerged) {
        stack.push_back(child);
      } else {
        on_operand(table[child]);
      }
    }
    if (stack.empty()) return;
    node = stack.back();
    stack.pop_back();
  }
}

/// The first two take a circuit that needs no lowering.
void write_c2d(const Circuit& circuit, Output& out, const Budget& budget);
/// Returns the arcs and literals. Without `out` it only counts them.
std::uint64_t write_d4(const Circuit& circuit, Output* out, const Budget& budget);
void write_dldd(const Circuit& circuit, Output& out, const Budget& budget);

}  // namespace tracekc
