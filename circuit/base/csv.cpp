#include "circuit/base/csv.hpp"

#include <algorithm>

namespace tracekc {

CsvReader::CsvReader(const Source& source) : scanner_(source) {
  while (!scanner_.at_end() && Scanner(scanner_).at_line_end()) scanner_.skip_line();
  const std::string_view text = scanner_.remaining();
  if (text.starts_with("sep=") && text.find('\n') == 5 && text[4] != '"') {
    separator_ = text[4];
    scanner_.skip_line();
    return;
  }
  std::string unquoted;
  bool in_quotes = false;
  for (const char c : text) {
    if (c == '\n' && !in_quotes) break;
    in_quotes = in_quotes != (c == '"');
    if (!in_quotes) unquoted += c;
  }
  separator_ = std::ranges::max({',', ';', '\t'}, {},
                                [&](char c) { return std::ranges::count(unquoted, c); });
}

void CsvReader::skip_padding() {
  while (Scanner::is_blank(scanner_.peek()) && scanner_.peek() != separator_) scanner_.advance();
}

void CsvReader::read_quoted(std::string& field) {
  const Scanner start = scanner_;
  while (true) {
    const std::string_view rest = scanner_.remaining().substr(1);
    const std::size_t close = rest.find('"');
    if (close == std::string_view::npos)
      start.fail("this quoted field never ends; close it with \"");
    field += rest.substr(0, close);
    scanner_.advance(close + 2);
    if (scanner_.peek() != '"') break;
    field += '"';
  }
  skip_padding();
  if (scanner_.peek() != separator_ && scanner_.peek() != '\n' && !scanner_.at_end()) {
    scanner_.fail("text follows a closing quote; write a quote within a field as two");
  }
}

bool CsvReader::next(std::vector<std::string>& fields) {
  fields.clear();
  if (scanner_.at_end()) return false;
  line_ = scanner_.line();
  for (bool more = true; more; scanner_.advance()) {
    std::string& field = fields.emplace_back();
    skip_padding();
    if (scanner_.peek() == '"') {
      read_quoted(field);
    } else {
      const std::string_view rest = scanner_.remaining();
      const auto ends = [&](char c) { return c == separator_ || c == '\n'; };
      field.assign(rest.begin(), std::ranges::find_if(rest, ends));
      scanner_.advance(field.size());
      while (!field.empty() && Scanner::is_blank(field.back())) field.pop_back();
    }
    more = !scanner_.at_end() && scanner_.peek() == separator_;
  }
  return true;
}

}  // namespace tracekc
