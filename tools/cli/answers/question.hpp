#pragma once

#include "circuit/circuit.hpp"
#include "query/options.hpp"
#include "tools/cli/input.hpp"

namespace tracekc::cli {

/// What a query command is asked about: IN ∧ assumptions.
struct Question {
  /// A d-DNNF.
  Circuit circuit;
  /// The assumptions that are not in the circuit yet, and the console's budget.
  QueryOptions options;

  [[nodiscard]] bool weighted() const {
    return options.weights != nullptr || circuit.variables().weights;
  }
};

/// A formula is compiled with its assumptions. With `unweighted`, the weights are dropped.
[[nodiscard]] Question pose_question(Input input, bool unweighted, Console& console);

[[nodiscard]] inline Question load_question(const InputOptions& options, bool unweighted,
                                            Console& console) {
  return pose_question(read_input(options, console), unweighted, console);
}

}  // namespace tracekc::cli
