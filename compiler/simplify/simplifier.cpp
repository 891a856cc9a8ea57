#include "compiler/simplify/simplifier.hpp"

namespace tracekc::simplify {

Simplifier::Simplifier(const Cnf& cnf, const Techniques& techniques, std::vector<bool> droppable)
    : formula_(working_formula(cnf)), techniques_(techniques), droppable_(std::move(droppable)) {}

bool Simplifier::run(const Effort& effort) {
  const std::size_t before = formula_.clauses.literals().size();
  bool finished = true;
  if (techniques_.equivalences) merge_binary_cycles(formula_);
  if (techniques_.subsumption) finished &= subsume(formula_, effort);
  eliminate(effort);
  if (!probed_ && !formula_.unsatisfiable) {
    probed_ = probe(formula_, effort, {techniques_.backbone, techniques_.equivalences});
  }
  if (techniques_.vivification) {
    finished &= vivify(formula_, effort);
    finished &= reduce_implications(formula_, effort);
  }
  eliminate(effort);

  const std::size_t after = formula_.clauses.literals().size();
  const bool shrank = 100 * after < 99 * before;
  // After a large change, even passes that finished may find more.
  const bool settled = finished && probed_ && 10 * after > 7 * before;
  exhausted_ = settled || (rounds_ > 0 && !shrank);
  ++rounds_;
  return shrank;
}

void Simplifier::eliminate(const Effort& effort) {
  if (techniques_.elimination) eliminate_variables(formula_, effort, droppable_);
}

}  // namespace tracekc::simplify
