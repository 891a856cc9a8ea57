#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>

#include "circuit/base/scanner.hpp"

namespace tracekc {

/// Cuts a network file into words, quoted strings and punctuation, one token ahead.
class NetworkLexer {
 public:
  struct Syntax {
    /// The characters that are tokens by themselves.
    std::string_view punctuation;
    /// What starts a comment to the end of the line. "//" brings /* */ with it.
    std::string_view comment;
  };

  NetworkLexer(const Source& source, const Syntax& syntax);

  [[nodiscard]] bool at_end() const { return kind_ == TokenKind::End; }
  /// Whether the next token is a word or a string.
  [[nodiscard]] bool at_name() const { return kind_ >= TokenKind::Word; }
  /// Whether the next token is this punctuation or, in either case, this keyword.
  [[nodiscard]] bool at(std::string_view text) const;
  /// The line of the next token.
  [[nodiscard]] std::size_t line() const { return line_; }

  /// Takes the next token if it is `text`.
  bool accept(std::string_view text);
  void expect(std::string_view text);
  /// Takes a word, or what a string holds. `what` names it in the error.
  std::string_view name(std::string_view what);
  /// Takes a whole number up to `most`.
  std::uint64_t count(std::string_view what, std::uint64_t most);
  /// Takes an entry of a table; see `parse_entry`.
  double entry();
  /// Takes every token up to and including the next semicolon.
  void skip_statement();

  [[noreturn]] void fail(const std::string& cause) const;
  /// Fails with "expected `what`, found" the next token.
  [[noreturn]] void expected(std::string_view what) const;

 private:
  enum class TokenKind : std::uint8_t { End, Punctuation, Word, String };

  void skip_comments();
  void advance();

  const Source* source_;
  Scanner scanner_;
  std::string_view comment_;
  std::array<bool, 256> ends_word_ = {};
  TokenKind kind_ = TokenKind::End;
  std::string_view text_;
  std::size_t line_ = 1;
};

/// A finite number that is not negative. Throws an InputError with the cause, to which the caller
/// adds the place.
[[nodiscard]] double parse_entry(std::string_view text);

}  // namespace tracekc
