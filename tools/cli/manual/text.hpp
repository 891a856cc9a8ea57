#pragma once

#include <initializer_list>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace tracekc::cli::manual {

[[nodiscard]] inline std::string joined(const std::vector<std::string>& parts,
                                        std::string_view separator) {
  std::string text;
  for (const std::string& part : parts) {
    if (&part != parts.data()) text += separator;
    text += part;
  }
  return text;
}

[[nodiscard]] inline std::string replaced(
    std::string_view text, std::initializer_list<std::pair<char, std::string_view>> replacements) {
  std::string result;
  for (const char& c : text) {
    std::string_view piece(&c, 1);
    for (const auto& [from, to] : replacements) {
      if (c == from) piece = to;
    }
    result += piece;
  }
  return result;
}

}  // namespace tracekc::cli::manual
