#pragma once

#include <gmpxx.h>

#include <cstdint>
#include <string>
#include <string_view>

#include "circuit/base/source.hpp"

namespace tracekc {

/// `text` in quotes for a message: shortened, and with control characters escaped.
/// It is an object so that a call with a std::string cannot find std::quoted instead.
inline constexpr struct Quoter {
  [[nodiscard]] std::string operator()(std::string_view text) const;
} quoted;

/// Equality that ignores the case of ASCII letters.
[[nodiscard]] bool equal_ignoring_case(std::string_view a, std::string_view b);

/// A cursor over the text of a Source, which must outlive it. It counts lines for messages.
/// Only `skip_space`, `skip_line` and `advance` move past a line end.
class Scanner {
 public:
  explicit Scanner(const Source& source)
      : source_(&source),
        at_(source.content().data()),
        end_(source.content().data() + source.content().size()) {}

  [[nodiscard]] bool at_end() const { return at_ == end_; }
  /// The next character, or NUL at the end.
  [[nodiscard]] char peek() const { return *at_; }
  [[nodiscard]] std::string_view remaining() const {
    return {at_, static_cast<std::size_t>(end_ - at_)};
  }
  [[nodiscard]] std::size_t line() const { return line_; }
  /// "file:line", for warnings.
  [[nodiscard]] std::string place() const;

  /// Moves on by `count` characters, or to the end.
  void advance(std::size_t count = 1);
  /// Moves to `place`, which is on this line.
  void move_to(const char* place) { at_ = place; }
  /// Skips spaces and tabs.
  void skip_blanks() {
    while (is_blank(*at_)) ++at_;
  }
  /// Skips blanks and line ends, and tells whether anything is left.
  bool skip_space() {
    for (; is_space(*at_); ++at_) line_ += *at_ == '\n' ? 1 : 0;
    return !at_end();
  }
  /// Moves to the start of the next line.
  void skip_line();
  /// Skips blanks, and tells whether the line holds nothing more.
  bool at_line_end() {
    skip_blanks();
    return *at_ == '\n' || at_end();
  }

  /// The next run of characters other than white space on this line; empty at its end.
  std::string_view word() {
    skip_blanks();
    const char* const start = at_;
    while (!at_end() && !is_space(*at_)) ++at_;
    return {start, static_cast<std::size_t>(at_ - start)};
  }
  /// What is left of this line, without the blanks around it.
  std::string_view rest_of_line();
  /// The next word as an integer of up to 18 digits. `what` names it in the error: "a literal".
  std::int64_t integer(std::string_view what) {
    skip_blanks();
    const bool minus = *at_ == '-';
    const char* const digits = at_ + (minus || *at_ == '+' ? 1 : 0);
    const char* stop = digits;
    std::uint64_t value = 0;
    for (; *stop >= '0' && *stop <= '9'; ++stop) value = 10 * value + (*stop - '0');
    if (stop == digits || stop - digits > 18 || !(is_space(*stop) || stop == end_)) expected(what);
    at_ = stop;
    return minus ? -static_cast<std::int64_t>(value) : static_cast<std::int64_t>(value);
  }
  /// The next word as an exact number; see `parse_rational`.
  mpq_class rational(std::string_view what);

  /// Throws an InputError at the current line.
  [[noreturn]] void fail(const std::string& cause) const;
  /// Fails with "expected `what`, found" the next word.
  [[noreturn]] void expected(std::string_view what) const;

  [[nodiscard]] static bool is_blank(char c) {
    return c == ' ' || c == '\t' || c == '\f' || c == '\v';
  }
  [[nodiscard]] static bool is_space(char c) { return c == '\n' || is_blank(c); }

 private:
  const Source* source_;
  const char* at_;
  const char* end_;
  std::size_t line_ = 1;
};

}  // namespace tracekc
