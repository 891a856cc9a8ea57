#pragma once

#include <algorithm>
#include <initializer_list>
#include <string_view>

#include "circuit/base/error.hpp"
#include "circuit/base/scanner.hpp"

// What the readers of several formats share.

namespace tracekc {

/// Whether `text` is one or more digits.
[[nodiscard]] inline bool is_numeral(std::string_view text) {
  return !text.empty() && std::ranges::all_of(text, [](char c) { return c >= '0' && c <= '9'; });
}

/// Whether `word` is one of `keywords`, in either case.
[[nodiscard]] inline bool is_any_of(std::string_view word,
                                    std::initializer_list<std::string_view> keywords) {
  return std::ranges::any_of(
      keywords, [&](std::string_view keyword) { return equal_ignoring_case(word, keyword); });
}

/// Runs `read`, and gives an InputError from it its place.
template <class Read>
auto at_line(const std::string& file, std::size_t line, Read read) {
  try {
    return read();
  } catch (const InputError& error) {
    throw InputError(file, line, error.what());
  }
}

/// Calls `read` with each line that is not empty and does not start with `#`, as `at_line` does.
template <class Read>
void for_each_line(const Source& source, Read read) {
  for (Scanner scanner(source); scanner.skip_space();) {
    const std::string_view text = scanner.rest_of_line();
    if (!text.starts_with('#')) at_line(source.name(), scanner.line(), [&] { read(text); });
  }
}

/// Refuses a source with a NUL, which may not have been decoded, for formats that take any byte
/// into a name.
void require_text(const Source& source);

/// For formats with no mark at their end, where a number that lost its last digits would pass for
/// a whole one. Warns if `source` ends in a digit or a point.
void warn_of_open_end(const Source& source, const Diagnostics& diagnostics);

}  // namespace tracekc
