#include "tools/cli/solve/files.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "compiler/formula/dimacs.hpp"

namespace tracekc::cli {

SolveFiles::SolveFiles(const SolveRequest& request, const classic::Algorithm& algorithm,
                       Console& console) {
  if (request.dot) picture_.emplace(*request.dot);
  if (request.output.path.empty()) return;
  if (algorithm.has(classic::kTrace)) {
    trace_.emplace(request.output, console);
  } else {
    extension_.emplace(request.output.path);
  }
}

void SolveFiles::write(const classic::Solution& solution, const Budget& budget) {
  constexpr std::ptrdiff_t kMaxRenderedLines = 20'000;
  if (trace_) trace_->write(*solution.trace);
  if (extension_) {
    write_dimacs(*solution.extension, extension_->out());
    extension_->commit();
  }
  if (!picture_) return;
  if (picture_->is_rendered() && std::ranges::count(solution.drawing, '\n') > kMaxRenderedLines) {
    throw LimitReached(fmt::format(
        "the graph has more than {} nodes and arcs, too many to lay out; write a .dot file",
        kMaxRenderedLines));
  }
  picture_->commit(solution.drawing, budget);
}

}  // namespace tracekc::cli
