#pragma once

#include <string>
#include <string_view>

#include "circuit/base/budget.hpp"
#include "circuit/base/output_file.hpp"

namespace tracekc::common {

/// What Graphviz draws from `dot`, as svg, png or pdf. Throws an InputError where it is not
/// installed.
[[nodiscard]] std::string render(std::string_view dot, const std::string& format,
                                 const Budget& budget = {});

/// Where a picture goes: DOT text for "-" and most names, and what Graphviz draws from it for a
/// name that ends in .svg, .png or .pdf.
class PictureFile {
 public:
  /// `format` is dot, svg, png or pdf, or empty to go by the name. Throws an InputError where the
  /// file cannot be written, or needs Graphviz and it is not installed: open it before long work.
  explicit PictureFile(const std::string& path, const std::string& format = {});

  /// Whether Graphviz will lay the graph out, which is slow from a few thousand nodes on.
  [[nodiscard]] bool is_rendered() const { return !program_.empty(); }
  /// Writes the whole file. Graphviz gets `dot` as its standard input, and never sees a file name.
  void commit(std::string_view dot, const Budget& budget = {});

 private:
  std::string format_;
  std::string program_;
  OutputFile file_;
};

}  // namespace tracekc::common
