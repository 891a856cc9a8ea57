#pragma once

#include <charconv>
#include <concepts>
#include <cstddef>
#include <functional>
#include <memory>
#include <string>
#include <string_view>

namespace tracekc {

/// A buffer in front of a file or a string. Nothing is sure to arrive before `flush`.
class Output {
 public:
  using Sink = std::function<void(std::string_view)>;
  /// The most that `reserve` can give.
  static constexpr std::size_t kCapacity = std::size_t{1} << 16U;

  explicit Output(Sink sink);
  /// Appends to `text`.
  explicit Output(std::string& text);

  Output& operator<<(std::string_view text);
  Output& operator<<(char c) {
    *reserve(1) = c;
    ++at_;
    return *this;
  }
  template <std::integral Integer>
  Output& operator<<(Integer number) {
    char* const start = reserve(24);
    at_ = std::to_chars(start, start + 24, number).ptr;
    return *this;
  }

  /// Room for `bytes` characters, for hot loops that write there and then call `advance_to`.
  [[nodiscard]] char* reserve(std::size_t bytes) {
    if (static_cast<std::size_t>(at_ - buffer_.get()) + bytes > kCapacity) flush();
    return at_;
  }
  void advance_to(char* end) { at_ = end; }
  void flush();

 private:
  Sink sink_;
  std::unique_ptr<char[]> buffer_;  // NOLINT(modernize-avoid-c-arrays): left uninitialised
  char* at_;
};

}  // namespace tracekc
