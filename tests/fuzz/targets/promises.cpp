#include "tests/fuzz/targets/promises.hpp"

#include <algorithm>
#include <functional>
#include <stdexcept>

namespace tracekc::fuzz {

void require(bool kept, std::string_view promise) {
  if (!kept) throw std::logic_error("broken promise: " + std::string(promise));
}

void check_message(std::string_view message, std::string_view place) {
  const auto require_of_message = [&](bool kept, const char* promise) {
    if (!kept) require(false, promise + std::string(message));
  };
  require_of_message(message.starts_with(place), "a message names its place: ");
  require_of_message(message.size() < 4000, "a message is short: ");
  require_of_message(std::ranges::none_of(message, [](unsigned char c) { return c < ' '; }),
                     "a message has no control character: ");
}

Diagnostics checked_diagnostics(std::string_view place) {
  return Diagnostics([place](Severity, const std::string& text) { check_message(text, place); });
}

void check_variables(const Variables& variables) {
  const auto exists = [&](Var variable) { return variable >= 1 && variable <= variables.count; };
  const auto key_exists = [&](const auto& entry) { return exists(entry.first); };
  require(variables.count <= kMaxVariables, "the variables are within the limit");
  require(std::ranges::all_of(variables.names, key_exists), "named variables exist");
  if (variables.weights) {
    require(std::ranges::all_of(variables.weights->listed, key_exists), "weighted variables exist");
  }
  if (const auto& shown = variables.shown) {
    require(std::ranges::all_of(*shown, exists), "shown variables exist");
    require(std::ranges::adjacent_find(*shown, std::greater_equal()) == shown->end(),
            "the shown set ascends");
  }
}

const Variables& sample_variables() {
  static const Variables kVariables{
      .count = 6,
      .names = {{1, "rain"}, {2, "wet grass"}, {3, "w"}, {4, "-a,b"}, {5, "USB bool"}, {6, "c"}},
      .shown = std::vector<Var>{1, 2, 3, 4, 5}};
  return kVariables;
}

}  // namespace tracekc::fuzz
