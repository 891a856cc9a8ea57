#include <algorithm>

#include "compiler/sat/propagator.hpp"
#include "compiler/simplify/passes.hpp"

namespace tracekc::simplify {
namespace {

/// Assumes `literal` and then its `consequences` one by one, and removes the binary clause behind
/// each that is true already. One propagation so serves all of a literal's clauses.
/// False where the literal fails.
bool thin_out(sat::Propagator& propagator, Lit literal, std::vector<Lit>& consequences) {
  propagator.decide_without_binaries(literal);
  bool consistent = propagator.propagate_originals();
  std::vector<Lit> redundant;
  std::erase_if(consequences, [&](Lit consequence) {
    if (consistent && propagator.is_true(consequence)) {
      redundant.push_back(consequence);
      return true;
    }
    consistent = consistent && propagator.is_open(consequence);
    if (consistent) propagator.assign(consequence, {});
    consistent = consistent && propagator.propagate_originals();
    return false;
  });
  propagator.backtrack(0);
  for (const Lit consequence : redundant) {
    propagator.remove(std::array{~literal, consequence}, sat::Reason::binary(consequence));
  }
  return consistent;
}

}  // namespace

bool reduce_implications(WorkingFormula& formula, const Effort& effort) {
  sat::Propagator propagator(formula.variables);
  LiteralLists result;
  for (const auto clause : formula.clauses) {
    propagator.add(clause);
    if (clause.size() > 2) result.add(clause);
  }
  const std::uint32_t codes = literal_codes(formula.variables);
  std::vector<bool> in_long_clause(codes);
  for (const Lit literal : result.literals()) in_long_clause[literal.code()] = true;
  Findings findings;
  std::vector<Lit> consequences;
  std::uint32_t code = 2;
  for (; code < codes && propagator.ticks() <= effort.ticks; ++code) {
    if (code % 256 == 0) effort.budget.check();
    const Lit literal = Lit::from_code(code);
    const auto direct = propagator.implications(literal);
    if (direct.size() < (in_long_clause[(~literal).code()] ? 1U : 2U)) continue;
    consequences.assign(direct.begin(), direct.end());
    // A consequence can only make later ones redundant, so both orders get a turn.
    bool consistent = thin_out(propagator, literal, consequences);
    std::ranges::reverse(consequences);
    if (consistent && consequences.size() > 1) {
      consistent = thin_out(propagator, literal, consequences);
    }
    if (!consistent) findings.units.push_back(~literal);
  }

  for (std::uint32_t from = 2; from < codes; ++from) {
    const Lit first = ~Lit::from_code(from);
    for (const Lit second : propagator.implications(~first)) {
      if (first < second) result.add({first, second});
    }
  }
  if (result.size() < formula.clauses.size() || !findings.units.empty()) {
    formula.clauses = std::move(result);
    rewrite(formula, findings);
  }
  return code == codes;
}

}  // namespace tracekc::simplify
