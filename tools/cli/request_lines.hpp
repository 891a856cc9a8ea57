#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

namespace tracekc::cli {

inline constexpr std::size_t kMaxRequestBytes = std::size_t{256} << 20U;

/// The lines that come in for `serve`, each as soon as it has arrived, and decoded as a file's
/// would be.
class RequestLines {
 public:
  /// Messages call `descriptor` standard input.
  explicit RequestLines(int descriptor) : descriptor_(descriptor) {}

  /// The next line that is not blank. Throws an InputError where one is beyond the limit.
  [[nodiscard]] std::optional<std::string> next();

 private:
  bool read_more();
  void find_encoding();
  [[nodiscard]] std::optional<std::string_view> next_undecoded();

  int descriptor_;
  std::string buffer_;
  /// Where the bytes that were not handed out yet start.
  std::size_t start_ = 0;
  bool at_end_ = false;
  /// The `wide_mark` of the input, once its first bytes are in.
  std::optional<std::string_view> mark_;
};

}  // namespace tracekc::cli
