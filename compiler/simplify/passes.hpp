#pragma once

#include <cstdint>
#include <vector>

#include "circuit/base/budget.hpp"
#include "compiler/simplify/working_formula.hpp"

// Each pass but `drop_defined_variables` keeps the formula's function. Each leaves it rewritten.

namespace tracekc::simplify {

struct Effort {
  /// A pass stops early once it has done about this much work; see `Propagator::ticks`.
  std::uint64_t ticks = 0;
  Budget budget = {};
};

/// Merges the literals on a cycle of binary clauses.
void merge_binary_cycles(WorkingFormula& formula);

/// Removes clauses that another subsumes, and literals that resolution with another removes.
void subsume(WorkingFormula& formula, const Effort& effort);

/// Shortens clauses, and removes those that follow from the others, by unit propagation.
void vivify(WorkingFormula& formula, const Effort& effort);

struct ProbeOptions {
  bool backbone = true;
  bool equivalences = true;
};

/// Finds a model, whatever that takes. Then asks a SAT solver for the literals that hold in all
/// models (the backbone) and the pairs that agree in all. Returns the conflicts that it met.
std::uint64_t probe(WorkingFormula& formula, const Effort& effort, const ProbeOptions& options);

/// Resolves away hidden variables where that does not make the formula larger.
void eliminate_hidden_variables(WorkingFormula& formula, const Effort& effort);

/// As `eliminate_hidden_variables`, and also for shown variables that other shown ones define.
/// That keeps the count only. `droppable` is by variable of the input; those dropped are returned.
std::vector<Var> drop_defined_variables(WorkingFormula& formula, const Effort& effort,
                                        const std::vector<bool>& droppable);

}  // namespace tracekc::simplify
