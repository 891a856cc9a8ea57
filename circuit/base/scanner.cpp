#include "circuit/base/scanner.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "circuit/base/encoding.hpp"
#include "circuit/base/rational.hpp"
#include "circuit/base/reading.hpp"

namespace tracekc {
namespace {

/// `character` as a message shows it: by its code where it would be invisible, or move the cursor.
std::string visible(std::string_view character) {
  const std::size_t length = character.size();
  unsigned code = static_cast<unsigned char>(character[0]);
  if (length == 1)
    return code < ' ' || code >= 0x7F ? fmt::format("\\x{:02x}", code) : std::string(character);
  code &= 0x7FU >> length;
  for (const char c : character.substr(1)) code = code << 6U | (c & 0x3FU);
  const bool hidden = code <= 0xA0 || (code >= 0x2000 && code <= 0x200F) ||
                      (code >= 0x2028 && code <= 0x202F) || code == 0xFEFF;
  return hidden ? fmt::format("\\u{:04x}", code) : std::string(character);
}

}  // namespace

std::string Quoter::operator()(std::string_view text) const {
  constexpr std::size_t kMostShown = 60;
  std::string result = "\"";
  for (std::size_t at = 0; at < text.size();) {
    const std::size_t length = std::max<std::size_t>(utf8_length(text.substr(at)), 1);
    if (at + length > kMostShown) return result + "...\"";
    result += visible(text.substr(at, length));
    at += length;
  }
  return result + '"';
}

bool equal_ignoring_case(std::string_view a, std::string_view b) {
  const auto lower = [](char c) { return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c; };
  return std::equal(a.begin(), a.end(), b.begin(), b.end(),
                    [&](char x, char y) { return lower(x) == lower(y); });
}

std::string Scanner::place() const { return fmt::format("{}:{}", source_->name(), line_); }

void Scanner::advance(std::size_t count) {
  const std::string_view passed = remaining().substr(0, count);
  for (auto end = passed.find('\n'); end != std::string_view::npos;
       end = passed.find('\n', end + 1)) {
    ++line_;
  }
  at_ += passed.size();
}

void Scanner::skip_line() {
  rest_of_line();
  advance();
}

std::string_view Scanner::rest_of_line() {
  skip_blanks();
  std::string_view text = remaining().substr(0, remaining().find('\n'));
  at_ += text.size();
  while (!text.empty() && is_blank(text.back())) text.remove_suffix(1);
  return text;
}

mpq_class Scanner::rational(std::string_view what) {
  if (at_line_end()) expected(what);
  return at_line(source_->name(), line_, [&] { return parse_rational(word()); });
}

void Scanner::fail(const std::string& cause) const {
  throw InputError(source_->name(), line_, cause);
}

void Scanner::expected(std::string_view what) const {
  Scanner ahead = *this;
  const std::string_view found = ahead.word();
  const char* const nothing = ahead.at_end() ? "the end of the file" : "the end of the line";
  fail(fmt::format("expected {}, found {}", what, found.empty() ? nothing : quoted(found)));
}

}  // namespace tracekc
