#pragma once

#include <optional>
#include <vector>

#include "tools/cli/solve/request.hpp"

namespace tracekc::cli {

/// What an algorithm runs on: the CNF, or where there is none the network.
struct SolveSubject {
  /// With its assumptions.
  std::optional<Cnf> cnf;
  /// Times its evidence and constraints.
  Network network;
  /// The network's own, without those that long constraints add.
  std::vector<DiscreteVariable> variables;
  classic::SolveOptions options;
};

[[nodiscard]] SolveSubject read_solve_subject(const SolveRequest& request,
                                              const classic::Algorithm& algorithm,
                                              const Console& console);

}  // namespace tracekc::cli
