#pragma once

#include <string>

#include "circuit/base/output.hpp"

namespace tracekc {

/// A file that appears whole, on `commit`, or not at all. Until then the data is in a file with no
/// name (where the file system allows), so even a killed process leaves nothing behind.
/// "-" is standard output; it, pipes and devices are written directly. A link keeps its target.
class OutputFile {
 public:
  /// Throws an InputError where `path` cannot be written: open it before long work.
  explicit OutputFile(std::string path);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  [[nodiscard]] const std::string& path() const { return path_; }
  [[nodiscard]] Output& out() { return out_; }
  void commit();

 private:
  void open_scratch();
  void name_scratch();
  void write_all(std::string_view bytes);
  [[noreturn]] void fail() const;

  std::string path_;
  /// The regular file to replace; empty when writing directly.
  std::string target_;
  std::string scratch_name_;
  int descriptor_ = -1;
  Output out_;
};

}  // namespace tracekc
