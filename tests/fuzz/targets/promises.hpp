#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "circuit/base/error.hpp"
#include "circuit/base/output.hpp"
#include "circuit/base/source.hpp"
#include "circuit/base/variables.hpp"

namespace tracekc::fuzz {

/// What every Source here is called.
inline constexpr const char* kInput = "input";

/// Throws, and not an Error, unless `kept`.
void require(bool kept, std::string_view promise);

/// A message starts with `place`, and is one line of moderate length with no control character.
void check_message(std::string_view message, std::string_view place);

/// Diagnostics that check each message.
[[nodiscard]] Diagnostics checked_diagnostics(std::string_view place = kInput);

/// What `read` returns, or nothing if it refuses its input with a proper message.
template <class Read>
[[nodiscard]] auto attempt(Read read, std::string_view place = kInput)
    -> std::optional<decltype(read())> {
  try {
    return read();
  } catch (const InputError& error) {
    check_message(error.what(), place);
  } catch (const LimitReached& limit) {
    check_message(limit.what(), "");
  }
  return std::nullopt;
}

/// The same for a reader that takes a Source.
template <class Read>
[[nodiscard]] auto attempt_on(const std::string& bytes, Read read) {
  return attempt([&] { return read(Source(kInput, bytes)); });
}

/// What `write` puts into the Output that it is given.
template <class Write>
[[nodiscard]] Source written_by(Write write) {
  std::string text;
  Output out(text);
  write(out);
  out.flush();
  return {"written", std::move(text)};
}

/// Names, weights and shown variables are within the count, and the shown set is ascending.
void check_variables(const Variables& variables);

/// Six variables with awkward names. The last is hidden.
[[nodiscard]] const Variables& sample_variables();

}  // namespace tracekc::fuzz
