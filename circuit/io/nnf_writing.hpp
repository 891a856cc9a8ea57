#pragma once

#include <algorithm>
#include <array>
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

/// Writes lists of numbers, or of the codes of literals, each with a space after it. The small
/// ones, which are most, are rendered ahead.
class ListWriter {
 public:
  enum class Of : std::uint8_t { Numbers, Literals };

  /// Most values are below `limit`.
  ListWriter(Of what, std::size_t limit)
      : literals_(what == Of::Literals), texts_(std::min<std::size_t>(limit, 1U << 17U)) {
    for (std::uint32_t value = 0; value < texts_.size(); ++value) {
      std::array<char, kNumberRoom> text{};
      text[7] = static_cast<char>(put(text.data(), value) - text.data());
      std::memcpy(&texts_[value], text.data(), sizeof(std::uint64_t));
    }
  }

  /// Returns the end, where there is room for two more characters; the caller advances to it.
  char* write(Output& out, std::span<const std::uint32_t> values) const {
    const std::span<const std::uint64_t> texts = texts_;
    while (true) {
      const std::size_t count = std::min<std::size_t>(values.size(), 256);
      char* at = out.reserve(count * kNumberRoom + 2);
      for (const std::uint32_t value : values.first(count)) {
        if (value < texts.size()) {
          const std::uint64_t text = texts[value];
          std::memcpy(at, &text, sizeof text);
          at += text >> 56U;
        } else {
          at = put(at, value);
        }
      }
      if (count == values.size()) return at;
      out.advance_to(at);
      values = values.subspan(count);
    }
  }

  /// Ends a line with `values`, of which there is at least one.
  void end_line(Output& out, std::span<const std::uint32_t> values) const {
    char* const end = write(out, values);
    end[-1] = '\n';
    out.advance_to(end);
  }

 private:
  char* put(char* at, std::uint32_t value) const {
    return literals_ ? put_literal(at, Lit::from_code(value)) : put_number(at, value);
  }

  bool literals_;
  /// The characters, and in the last byte their number.
  std::vector<std::uint64_t> texts_;
};

/// An And, or a Decision with a false branch: an .nnf has both as an AND.
[[nodiscard]] inline bool is_conjunction(const Circuit& circuit, NodeId node) {
  const Kind kind = circuit.kind(node);
  return kind == Kind::And ||
         (kind == Kind::Decision && (circuit.low(node) == kFalse || circuit.high(node) == kFalse));
}

/// In a writer's table of what stands for each node: a conjunction that becomes part of its
/// parents.
inline constexpr std::uint32_t kMerged = std::numeric_limits<std::uint32_t>::max();

/// Lists a conjunction and those merged into it. Of its children's entries in `table`, those below
/// `limit` are appended to `list`, and `on_other` gets the rest. `on_literal` gets the literal of
/// each Decision, before what it leads to.
template <class OnLiteral, class OnOther>
void flatten(const Circuit& circuit, NodeId node, std::span<const std::uint32_t> table,
             std::uint32_t limit, Buffer<std::uint32_t>& list, Buffer<NodeId>& stack,
             OnLiteral on_literal, OnOther on_other) {
  while (true) {
    auto children = circuit.children(node);
    if (circuit.kind(node) == Kind::Decision) {
      const bool value = children[0] == kFalse;
      on_literal(Lit(circuit.variable(node), value));
      children = children.subspan(value ? 1 : 0, 1);
    }
    list.reserve(list.size() + children.size());
    std::uint32_t* end = list.end();
    for (const NodeId child : children) {
      const std::uint32_t entry = table[child];
      if (entry < limit) {
        *end++ = entry;
      } else if (entry == kMerged) {
        stack.push_back(child);
      } else {
        on_other(entry);
      }
    }
    list.resize(static_cast<std::size_t>(end - list.begin()));
    if (stack.empty()) return;
    node = stack.back();
    stack.pop_back();
  }
}

/// The first two take a circuit that needs no lowering.
void write_c2d(const Circuit& circuit, Output& out, const WriteOptions& options);
/// Returns the arcs and literals. Without `out` it only counts them.
std::uint64_t write_d4(const Circuit& circuit, Output* out, const WriteOptions& options);
void write_dldd(const Circuit& circuit, Output& out, const Budget& budget);

}  // namespace tracekc
