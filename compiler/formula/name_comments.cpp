#include "compiler/formula/name_comments.hpp"

#include <algorithm>
#include <array>
#include <charconv>

namespace tracekc {
namespace {

bool reads_as_prose(std::string_view text) {
  constexpr std::array<std::string_view, 9> kCounted{
      "clauses", "gates", "literals", "models", "nodes", "solutions", "terms", "variables", "vars"};
  if (text.find(' ') != std::string_view::npos &&
      (text.ends_with('.') || text.find(", ") != std::string_view::npos)) {
    return true;
  }
  while (true) {
    const std::size_t end = text.find(' ');
    if (std::ranges::binary_search(kCounted, text.substr(0, end))) return true;
    if (end == std::string_view::npos) return false;
    text.remove_prefix(end + 1);
  }
}

}  // namespace

void NameComments::add(std::string_view number, std::string_view text) {
  // Kconfig extractors mark their helper variables so.
  if (number.ends_with('$')) number.remove_suffix(1);
  Var variable = 0;
  const char* const stop =
      std::from_chars(number.data(), number.data() + number.size(), variable).ptr;
  if (stop != number.data() + number.size() || variable == 0) return;
  if (!text.empty()) (reads_as_prose(text) ? prose_ : plain_).push_back({variable, text});
}

std::map<Var, std::string> NameComments::names(Var count) const {
  std::map<Var, std::string> names;
  const auto take = [&](const std::vector<Comment>& comments) {
    for (const auto& [variable, text] : comments) {
      if (variable <= count) names.try_emplace(names.end(), variable, text);
    }
  };
  take(plain_);
  // In a table of names, an odd one is a name too.
  if (names.size() + prose_.size() > 3 || names.size() > prose_.size()) take(prose_);
  return names;
}

}  // namespace tracekc
