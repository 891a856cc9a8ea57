#pragma once

#include <optional>
#include <string>

#include "tools/cli/width/subject.hpp"
#include "tools/common/graphviz.hpp"

namespace tracekc::cli {

/// Where -o goes. It is opened before the long work.
class WidthOutput {
 public:
  WidthOutput(const std::string& path, const WidthRequest& request);

  [[nodiscard]] bool is_picture() const { return picture_.has_value(); }
  void write(const WidthSubject& subject, const EliminationTree& tree, const Budget& budget);

 private:
  std::string format_;
  std::string draw_;
  std::optional<OutputFile> file_;
  std::optional<common::PictureFile> picture_;
};

/// A line for each figure, or JSON with the order too where the console wants that.
void print_figures(const WidthSubject& subject, const EliminationTree& tree, Console& console);

}  // namespace tracekc::cli
