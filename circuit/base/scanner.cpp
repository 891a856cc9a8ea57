#include "circuit/base/scanner.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "circuit/base/error.hpp"
#include "circuit/base/rational.hpp"

namespace tracekc {

std::string Quoter::operator()(std::string_view text) const {
  std::size_t shown = std::min<std::size_t>(text.size(), 60);
  const auto continues_character = [](char c) { return (c & 0xC0) == 0x80; };
  while (shown > 0 && shown < text.size() && continues_character(text[shown])) --shown;
  std::string result = "\"";
  for (const char c : text.substr(0, shown)) {
    const auto byte = static_cast<unsigned char>(c);
    result += byte < 0x20 || byte == 0x7F ? fmt::format("\\x{:02x}", byte) : std::string(1, c);
  }
  return result + (shown < text.size() ? "...\"" : "\"");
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
  try {
    return parse_rational(word());
  } catch (const InputError& error) {
    fail(error.what());
  }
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
