#include "circuit/base/escape.hpp"

#include <array>
#include <bit>

namespace tracekc {
namespace {

/// The length of the character that starts `text`, or 0 where XML does not allow it.
std::size_t printable_length(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text[0]);
  if (lead < 0x80) return (lead >= ' ' && lead != 0x7F) || lead == '\n' || lead == '\t' ? 1 : 0;
  const auto length = static_cast<std::size_t>(std::countl_one(lead));
  if (length < 2 || length > 4 || length > text.size()) return 0;
  char32_t code = lead & (0x7FU >> length);
  for (const char c : text.substr(1, length - 1)) {
    const auto byte = static_cast<unsigned char>(c);
    if (byte >> 6U != 2) return 0;
    code = code << 6U | (byte & 0x3FU);
  }
  constexpr std::array<char32_t, 3> kSmallest = {0x80, 0x800, 0x10000};
  const bool excluded = (code >= 0xD800 && code <= 0xDFFF) || code == 0xFFFE || code == 0xFFFF;
  return code >= kSmallest[length - 2] && code <= 0x10FFFF && !excluded ? length : 0;
}

/// `escape` gives what stands for a character, or nothing where it stands for itself.
std::string escaped_by(std::string_view text, std::string_view (*escape)(char)) {
  std::string result;
  while (!text.empty()) {
    const std::size_t length = printable_length(text);
    const std::string_view replacement = length == 0 ? "\uFFFD" : escape(text[0]);
    result += replacement.empty() ? text.substr(0, length) : replacement;
    text.remove_prefix(length == 0 ? 1 : length);
  }
  return result;
}

}  // namespace

std::string dot_string(std::string_view text) {
  const auto escape = [](char c) -> std::string_view {
    switch (c) {
      case '"': return "\\\"";
      case '\\': return "\\\\";
      case '\n': return "\\n";
      // Graphviz expands entities even in plain strings.
      case '&': return "&amp;";
      default: return {};
    }
  };
  return '"' + escaped_by(text, escape) + '"';
}

std::string xml_text(std::string_view text) {
  return escaped_by(text, [](char c) -> std::string_view {
    switch (c) {
      case '&': return "&amp;";
      case '<': return "&lt;";
      case '>': return "&gt;";
      case '"': return "&quot;";
      case '\'': return "&apos;";
      default: return {};
    }
  });
}

std::string csv_field(std::string_view text) {
  std::string field = text.find_first_of("=+-@\t\r") == 0 ? "'" : "";
  for (const char c : text) field.append(c == '"' ? 2 : 1, c);
  return field.find_first_of(",;\"\n\r") == std::string::npos ? field : '"' + field + '"';
}

}  // namespace tracekc
