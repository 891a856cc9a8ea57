#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "circuit/base/error.hpp"

namespace tracekc {

/// One whole input, ready to parse. Archives (gz, xz, zst) are unpacked. Text becomes UTF-8 with
/// LF line ends and no byte-order mark, whatever it was saved as; binary data stays as it is.
class Source {
 public:
  /// Reads a file, or standard input for "-".
  [[nodiscard]] static Source open(const std::string& path);
  /// `name` stands for the input in messages.
  Source(std::string name, std::string bytes);

  [[nodiscard]] const std::string& name() const { return name_; }
  /// A NUL follows the last byte.
  [[nodiscard]] std::string_view content() const { return content_; }
  /// Warns if the text was in no Unicode encoding, so that its letters beyond ASCII are a guess.
  /// For the readers that take names from it.
  void warn_of_encoding(const Diagnostics& diagnostics) const;

 private:
  Source(std::string name, std::shared_ptr<const void> storage, std::string_view content);

  std::string name_;
  /// A string, or a mapping of the file where that is fit to parse as it is.
  std::shared_ptr<const void> storage_;
  std::string_view content_;
  std::string encoding_warning_;
};

}  // namespace tracekc
