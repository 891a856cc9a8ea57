#pragma once

#include <cstdint>
#include <vector>

#include "compiler/simplify/passes.hpp"

namespace tracekc::simplify {

struct Techniques {
  bool backbone = true;
  bool equivalences = true;
  bool subsumption = true;
  bool vivification = true;
  bool elimination = true;
};

/// Runs the passes in a good order, and can come back to them with more effort.
class Simplifier {
 public:
  /// `droppable`, by variable of the input, is for `eliminate_variables`; empty keeps them all.
  Simplifier(const Cnf& cnf, const Techniques& techniques, std::vector<bool> droppable);

  /// Afterwards the formula is known to be unsatisfiable, or has a model. Tells whether it
  /// shrank enough to matter.
  bool run(const Effort& effort);
  /// Whether more effort is unlikely to gain anything.
  [[nodiscard]] bool is_exhausted() const { return exhausted_; }

  [[nodiscard]] const WorkingFormula& formula() const { return formula_; }

 private:
  void eliminate(const Effort& effort);

  WorkingFormula formula_;
  Techniques techniques_;
  std::vector<bool> droppable_;
  std::uint32_t rounds_ = 0;
  bool probed_ = false;
  bool exhausted_ = false;
};

}  // namespace tracekc::simplify
