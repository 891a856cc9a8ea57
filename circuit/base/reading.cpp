#include "circuit/base/reading.hpp"

#include <fmt/core.h>

namespace tracekc {

void require_text(const Source& source) {
  const std::size_t nul = source.content().find('\0');
  if (nul == std::string_view::npos) return;
  Scanner scanner(source);
  scanner.advance(nul);
  scanner.fail("this is not text, as it has a NUL byte; save it as plain text, a table as CSV");
}

void warn_of_open_end(const Source& source, const Diagnostics& diagnostics) {
  const std::string_view text = source.content();
  if (text.empty() || !(text.back() == '.' || is_numeral(text.substr(text.size() - 1)))) return;
  diagnostics.warn(fmt::format(
      "{}:{}: the file stops at {} with no line end, so it may be cut short; if it is whole, end "
      "the line",
      source.name(), std::ranges::count(text, '\n') + 1,
      quoted(text.substr(text.find_last_of(" \t\n") + 1))));
}

}  // namespace tracekc
