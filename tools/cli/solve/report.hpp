#pragma once

#include <span>
#include <string>

#include "compiler/classic/solve.hpp"
#include "tools/cli/console.hpp"

namespace tracekc::cli {

/// One run of `solve`.
struct SolveReport {
  const classic::Algorithm& algorithm;
  const classic::SolveOptions& options;
  const classic::Solution& solution;
  const classic::Statistics& counts;
  double seconds;
  bool is_network;
  /// Of the network; a CNF's go by their numbers.
  std::span<const DiscreteVariable> variables;
};

/// As lines in the style of the competitions, or as JSON where the console wants that.
void print_report(const SolveReport& report, Console& console);

/// The end of the message of a run that reached a limit.
[[nodiscard]] std::string work_so_far(const classic::Algorithm& algorithm,
                                      const classic::SolveOptions& options,
                                      const classic::Statistics& counts);

}  // namespace tracekc::cli
