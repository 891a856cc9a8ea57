#pragma once

#include <cstdint>
#include <span>

#include "circuit/base/buffer.hpp"
#include "circuit/base/scanner.hpp"
#include "circuit/io/circuit_file.hpp"

namespace tracekc {

/// The gates of a text file as it has them, children first. All text readers go through this, so
/// that decisions are recognised, and faults are traced to their line, in one place.
struct RawCircuit {
  /// The index of a gate, or kLiteral with the code of a literal.
  using Operand = std::uint32_t;
  static constexpr Operand kLiteral = 1U << 31U;

  struct Gate {
    /// Every OR of an .nnf is a DeterministicOr here.
    Kind kind;
    /// Of a Decision, or the one that an OR claims to decide.
    Var variable;
    /// Its part of `operands`.
    std::uint32_t first;
    std::uint32_t count;
    /// The number that the file knows it by, and where it stands there.
    std::uint32_t label;
    std::uint32_t line;
  };

  /// The constants are the gates kFalse and kTrue.
  RawCircuit();

  [[nodiscard]] static Operand of(Lit literal) { return kLiteral | literal.code(); }
  [[nodiscard]] static bool is_literal(Operand operand) { return operand >= kLiteral; }
  [[nodiscard]] static Lit literal(Operand operand) { return Lit::from_code(operand - kLiteral); }
  [[nodiscard]] std::span<const Operand> operands_of(Operand gate) const {
    return {operands.data() + gates[gate].first, gates[gate].count};
  }

  Operand add(const Gate& gate);
  /// A gate over the operands from `first` on.
  Operand add(Kind kind, Var variable, std::size_t first, std::size_t label, std::size_t line);

  Buffer<Gate> gates;
  Buffer<Operand> operands;
  Operand root = kFalse;
  Variables variables;
};

/// Fails at a literal that is 0 or beyond `count` variables.
[[noreturn]] void refuse_literal(const Scanner& scanner, std::int64_t number, Var count);

[[nodiscard]] inline Lit checked_literal(const Scanner& scanner, std::int64_t number, Var count) {
  if (number == 0 || number > count || -number > count) refuse_literal(scanner, number, count);
  return Lit::from_dimacs(number);
}

/// The cause for an error message.
[[nodiscard]] std::string not_decomposable(std::uint32_t node, Var variable);

/// The next word as a number of variables.
[[nodiscard]] Var read_variable_count(Scanner& scanner);

/// Moves to the next word that is in no `c` comment, and tells whether there is one.
inline bool skip_comments(Scanner& scanner) {
  while (scanner.skip_space() && (scanner.peek() == 'c' || scanner.peek() == 'C')) {
    scanner.skip_line();
  }
  return !scanner.at_end();
}

[[nodiscard]] RawCircuit parse_c2d(const Source& source, const ReadOptions& options);
[[nodiscard]] RawCircuit parse_d4(const Source& source, const ReadOptions& options);
[[nodiscard]] RawCircuit parse_dldd(const Source& source, const ReadOptions& options);

/// The hash-consed circuit, checked as `options` asks. For an .nnf, ORs become decisions where they
/// are such.
[[nodiscard]] Circuit assemble(RawCircuit raw, bool is_nnf, const std::string& file,
                               const ReadOptions& options);

}  // namespace tracekc
