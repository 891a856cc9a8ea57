#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include "circuit/base/scanner.hpp"

namespace tracekc {

/// Splits the text of an expression into tokens, and skips comments.
class ExpressionLexer {
 public:
  /// The operators come first, from the loosest to the tightest.
  enum class Token : std::uint8_t {
    Equiv,
    Implies,
    Or,
    Xor,
    And,
    Not,
    Open,
    Close,
    Equals,
    Star,
    Name,
    False,
    True,
    Declare,
    Let,
    Weight,
    End
  };

  /// Stands at the first token after the `p expr` line, if there is one.
  explicit ExpressionLexer(const Source& source);

  /// Moves `scanner` past leading comments and a `p expr`, and tells whether there was one.
  static bool skip_header(Scanner& scanner);
  /// `name` as it must be written to read back as a name.
  [[nodiscard]] static std::string spell(std::string_view name);

  [[nodiscard]] Token token() const { return token_; }
  /// The token as written; of a quoted name, what it stands for.
  [[nodiscard]] const std::string& text() const { return text_; }
  [[nodiscard]] std::size_t line() const { return line_; }
  /// Whether the token is the first of its line, or the end.
  [[nodiscard]] bool starts_line() const { return starts_line_; }
  void next();

  /// Whether only a comment, or nothing, follows the token on its line.
  [[nodiscard]] bool ends_line();
  /// Reads the number that follows the token.
  mpq_class number(std::string_view what);

  [[noreturn]] void fail(const std::string& cause) const;
  /// Fails with "expected `what`, found" the token.
  [[noreturn]] void expected(std::string_view what) const;

 private:
  void read_quoted();

  const Source* source_;
  Scanner scanner_;
  Token token_ = Token::End;
  std::string text_;
  std::size_t line_ = 0;
  bool starts_line_ = true;
};

}  // namespace tracekc
