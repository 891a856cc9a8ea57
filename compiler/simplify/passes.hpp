#pragma once

#include <cstdint>
#include <vector>

#include "circuit/base/budget.hpp"
#include "compiler/simplify/working_formula.hpp"

// Each pass keeps the formula's function, unless it says otherwise, and leaves it rewritten.
// Those that return a bool tell whether they finished within their effort.

namespace tracekc::simplify {

struct Effort {
  /// A pass stops early once it has done about this much work; see `Propagator::ticks`.
  std::uint64_t ticks = 0;
  Budget budget = {};
  /// For finding the first model, once `ticks` have not been enough.
  unsigned threads = 1;
};

/// Merges the literals on a cycle of binary clauses.
void merge_binary_cycles(WorkingFormula& formula);

/// Removes clauses that another subsumes, and literals that resolution with another removes.
bool subsume(WorkingFormula& formula, const Effort& effort);

/// Removes the binary clauses that unit propagation over the others makes up for.
bool reduce_implications(WorkingFormula& formula, const Effort& effort);

/// Shortens long clauses, and removes those that follow from the others, by unit propagation.
bool vivify(WorkingFormula& formula, const Effort& effort);

struct ProbeOptions {
  bool backbone = true;
  bool equivalences = true;
};

/// Finds a model, whatever that takes. Then asks a SAT solver for the literals that hold in all
/// models (the backbone) and the pairs that agree in all.
bool probe(WorkingFormula& formula, const Effort& effort, const ProbeOptions& options);

/// Resolves away hidden variables where that does not make the formula larger. It does the same to
/// shown variables that other shown ones define, if `droppable` (by variable of the input) allows:
/// that keeps the count, but not the function.
void eliminate_variables(WorkingFormula& formula, const Effort& effort,
                         const std::vector<bool>& droppable);

}  // namespace tracekc::simplify
