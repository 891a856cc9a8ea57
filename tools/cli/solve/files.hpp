#pragma once

#include <optional>

#include "tools/cli/solve/request.hpp"
#include "tools/common/graphviz.hpp"

namespace tracekc::cli {

/// The files besides the answer. They are opened before the work, so that a bad path fails at once.
class SolveFiles {
 public:
  SolveFiles(const SolveRequest& request, const classic::Algorithm& algorithm, Console& console);

  void write(const classic::Solution& solution, const Budget& budget);

 private:
  std::optional<CircuitOutput> trace_;
  std::optional<OutputFile> extension_;
  std::optional<common::PictureFile> picture_;
};

}  // namespace tracekc::cli
