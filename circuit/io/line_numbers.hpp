#pragma once

#include <cstdint>
#include <span>

#include "circuit/base/buffer.hpp"
#include "circuit/base/scanner.hpp"

namespace tracekc {

/// The fast path of the text readers: the words of each line as numbers. They are converted in SIMD
/// lanes, thousands at a time, so that no branch depends on how long a number is. A reader takes a
/// line from here only if all of it is in order. Any other it reads with the Scanner, which knows
/// the rarer spellings and words the errors.
class LineNumbers {
 public:
  /// A word of up to seven characters that is a number gives its magnitude, plus kMinus if it has
  /// that sign. Every other word gives kOther, which is beyond all nodes and variables.
  static constexpr std::uint32_t kMinus = 1U << 31U;
  static constexpr std::uint32_t kOther = ~0U;

  struct LineEnd {
    /// How many words and characters of the window come before it.
    std::uint16_t words;
    std::uint16_t characters;
  };

  LineNumbers();

  /// One number for each word of the line whose first word `scanner` is at. None where the line is
  /// very long or has no end.
  std::span<const std::uint32_t> of_line(const Scanner& scanner) {
    if (scanner.line() - first_line_ >= lines_) {
      convert_window(scanner);
      if (lines_ == 0) return {};
    }
    const LineEnd* const before = &ends_[scanner.line() - first_line_];
    return {numbers_.data() + before[0].words, numbers_.data() + before[1].words};
  }

  /// Moves to the end of the line that `of_line` gave numbers for.
  void pass_line(Scanner& scanner) const {
    scanner.move_to(start_ + ends_[scanner.line() - first_line_ + 1].characters);
  }

 private:
  void convert_window(const Scanner& scanner);

  const char* start_ = nullptr;
  std::size_t first_line_ = 0;
  std::size_t lines_ = 0;
  Buffer<std::uint8_t> text_;
  /// The eight bytes with which each word ends.
  Buffer<std::uint64_t> tails_;
  Buffer<std::uint32_t> numbers_;
  /// The first stands before the window.
  Buffer<LineEnd> ends_;
};

}  // namespace tracekc
