#include "compiler/formula/expression_lexer.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "circuit/base/rational.hpp"
#include "circuit/base/reading.hpp"

namespace tracekc {
namespace {

using Lexeme = ExpressionLexer::Token;

struct Spelling {
  std::string_view text;
  Lexeme token;
};

// A longer symbol comes before its prefixes.
constexpr std::array kExpressionSymbols = std::to_array<Spelling>({
    {"&&", Lexeme::And},     {"&", Lexeme::And},     {"||", Lexeme::Or},
    {"|", Lexeme::Or},       {"(", Lexeme::Open},    {")", Lexeme::Close},
    {"!", Lexeme::Not},      {"~", Lexeme::Not},     {"^", Lexeme::Xor},
    {"<->", Lexeme::Equiv},  {"<=>", Lexeme::Equiv}, {"->", Lexeme::Implies},
    {"=>", Lexeme::Implies}, {"=", Lexeme::Equals},  {"*", Lexeme::Star},
    {"¬", Lexeme::Not},      {"∧", Lexeme::And},     {"∨", Lexeme::Or},
    {"⊕", Lexeme::Xor},      {"→", Lexeme::Implies}, {"↔", Lexeme::Equiv},
    {"≡", Lexeme::Equiv},
});

constexpr std::array kExpressionKeywords = std::to_array<Spelling>({
    {"not", Lexeme::Not},
    {"and", Lexeme::And},
    {"or", Lexeme::Or},
    {"xor", Lexeme::Xor},
    {"implies", Lexeme::Implies},
    {"equiv", Lexeme::Equiv},
    {"false", Lexeme::False},
    {"true", Lexeme::True},
    {"var", Lexeme::Declare},
    {"let", Lexeme::Let},
    {"weight", Lexeme::Weight},
});

bool starts_identifier(char c) {
  return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_' ||
         static_cast<unsigned char>(c) >= 0x80;
}

bool continues_identifier(char c) {
  return starts_identifier(c) || (c >= '0' && c <= '9') || c == '.' || c == '\'';
}

/// Whether `text` starts with a space or a sign beyond ASCII. Taken for a letter, it would silently
/// make one variable of "a∧b". Most lie in U+0080 to U+00BF and U+2000 to U+2FFF.
bool starts_with_sign(std::string_view text) {
  const bool subscript = text.starts_with("\xE2\x82");
  return text.starts_with('\xC2') || (text.starts_with('\xE2') && !subscript);
}

struct BareWord {
  std::size_t length;
  Lexeme token;
};

/// The keyword or bare name that starts `text`; of length 0 where there is none.
BareWord bare_word(std::string_view text) {
  if (text.empty() || !starts_identifier(text[0]) || starts_with_sign(text)) {
    return {0, Lexeme::End};
  }
  std::size_t length = 1;
  while (length < text.size() && continues_identifier(text[length]) &&
         !starts_with_sign(text.substr(length))) {
    ++length;
  }
  for (const Spelling& keyword : kExpressionKeywords) {
    if (equal_ignoring_case(text.substr(0, length), keyword.text)) return {length, keyword.token};
  }
  if (length < text.size() && text[length] == '(') {
    std::size_t end = length + 1;
    while (end < text.size() &&
           (continues_identifier(text[end]) || text[end] == ',' || text[end] == '-')) {
      ++end;
    }
    if (end < text.size() && text[end] == ')') length = end + 1;
  }
  return {length, Lexeme::Name};
}

void skip_remarks(Scanner& scanner) {
  while (scanner.skip_space() && scanner.peek() == '#') scanner.skip_line();
}

}  // namespace

ExpressionLexer::ExpressionLexer(const Source& source) : source_(&source), scanner_(source) {
  if (skip_header(scanner_) && !ends_line()) scanner_.expected("nothing more after \"p expr\"");
  next();
}

bool ExpressionLexer::skip_header(Scanner& scanner) {
  skip_remarks(scanner);
  Scanner ahead = scanner;
  if (!is_any_of(ahead.word(), {"p"}) || !is_any_of(ahead.word(), {"expr"})) return false;
  scanner = ahead;
  return true;
}

std::string ExpressionLexer::spell(std::string_view name) {
  const BareWord word = bare_word(name);
  if (word.token == Token::Name && word.length == name.size()) return std::string(name);
  std::string text = "\"";
  for (const char c : name) {
    if (c == '"' || c == '\\' || c == '\n' || c == '\r') text += '\\';
    text += c == '\n' ? 'n' : c;
    if (c == '\r') text.back() = 'r';
  }
  return text + '"';
}

void ExpressionLexer::next() {
  skip_remarks(scanner_);
  if (scanner_.at_end()) {
    token_ = Token::End;
    starts_line_ = true;
    return;
  }
  starts_line_ = scanner_.line() != line_;
  line_ = scanner_.line();
  if (scanner_.peek() == '"') return read_quoted();

  const std::string_view rest = scanner_.remaining();
  BareWord word = bare_word(rest);
  if (word.length == 0) {
    const auto* const symbol = std::ranges::find_if(
        kExpressionSymbols, [&](const Spelling& known) { return rest.starts_with(known.text); });
    if (symbol == kExpressionSymbols.end()) {
      fail(
          fmt::format("{} is not a name or an operator; a name that starts with a digit or holds "
                      "other signs goes in double quotes",
                      tracekc::quoted(scanner_.word())));
    }
    word = {symbol->text.size(), symbol->token};
  }
  token_ = word.token;
  text_ = rest.substr(0, word.length);
  scanner_.advance(word.length);
}

void ExpressionLexer::read_quoted() {
  token_ = Token::Name;
  text_.clear();
  for (scanner_.advance(); scanner_.peek() != '"'; scanner_.advance()) {
    char c = scanner_.peek();
    if (c == '\n' || scanner_.at_end()) fail("a quoted name is not closed on its line");
    if (c == '\\') {
      scanner_.advance();
      const std::size_t escape = std::string_view("\"\\nr").find(scanner_.peek());
      if (escape == std::string_view::npos) fail(R"(a name's escapes are \", \\, \n and \r)");
      c = std::string_view("\"\\\n\r")[escape];
    }
    text_ += c;
  }
  scanner_.advance();
  if (text_.empty()) fail("a name cannot be empty");
}

bool ExpressionLexer::ends_line() { return scanner_.at_line_end() || scanner_.peek() == '#'; }

mpq_class ExpressionLexer::number(std::string_view what) {
  if (ends_line()) scanner_.expected(what);
  const std::string_view rest = scanner_.remaining();
  const std::string_view digits = rest.substr(0, rest.find_first_of(" \t\f\v\n#"));
  scanner_.advance(digits.size());
  return at_line(source_->name(), line_, [&] { return parse_rational(digits); });
}

void ExpressionLexer::fail(const std::string& cause) const {
  throw InputError(source_->name(), std::max<std::size_t>(line_, 1), cause);
}

void ExpressionLexer::expected(std::string_view what) const {
  fail(fmt::format("expected {}, found {}", what,
                   token_ == Token::End ? "the end" : tracekc::quoted(text_)));
}

}  // namespace tracekc
