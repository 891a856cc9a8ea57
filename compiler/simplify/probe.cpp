#include <algorithm>
#include <random>
#include <unordered_map>

#include "compiler/sat/portfolio.hpp"
#include "compiler/simplify/passes.hpp"

namespace tracekc::simplify {
namespace {

using sat::Answer;

/// Moves from model to model. A variable's signature sums a random number for each move that
/// flipped it: 0 makes it a candidate for the backbone, and equal ones for an equivalence.
class Prober {
 public:
  Prober(const WorkingFormula& formula, const Effort& effort)
      : solver_(formula.variables, formula.clauses, formula.implied, {effort.budget}),
        effort_(effort),
        signatures_(formula.variables + 1) {}

  sat::Solver& solver() { return solver_; }

  /// A formula that was hard to satisfy is worth more work, and needs it.
  bool find_model(std::span<const Lit> guess) {
    const bool found = sat::solve_on_threads(solver_, guess, effort_.threads, effort_.ticks);
    tick_limit_ = effort_.ticks + solver_.ticks();
    return found;
  }

  void find_backbone() {
    for (Var variable = 1; variable < signatures_.size() && has_time(); ++variable) {
      if (signatures_[variable] != 0 || !is_open(variable)) continue;
      const Lit literal = in_model(variable);
      const Answer answer = assume(~literal);
      solver_.retract();
      if (answer == Answer::Unsatisfiable) solver_.fix(literal);
    }
  }

  void find_equivalences(Findings& findings) {
    std::vector<Var> candidates;
    for (Var variable = 1; variable < signatures_.size(); ++variable) {
      if (signatures_[variable] != 0 && is_open(variable)) candidates.push_back(variable);
    }
    while (!candidates.empty()) {
      std::unordered_map<std::uint64_t, Var> leaders;
      std::vector<Var> undecided;
      for (const Var variable : candidates) {
        if (!has_time()) return;
        const Var leader = leaders.try_emplace(signatures_[variable], variable).first->second;
        if (leader == variable) continue;
        const Lit a = in_model(leader);
        const Lit b = in_model(variable);
        if (signatures_[leader] == signatures_[variable] && implies(a, b) && implies(b, a)) {
          findings.equivalences.emplace_back(a, b);
        } else {
          undecided.push_back(variable);
        }
      }
      candidates = std::move(undecided);
    }
  }

  [[nodiscard]] Lit in_model(Var variable) const {
    return {variable, solver_.witness().holds(Lit(variable, true))};
  }

  [[nodiscard]] bool has_time() {
    if (++steps_ % 256 == 0) effort_.budget.check();
    return solver_.ticks() + steps_ < tick_limit_;
  }

 private:
  [[nodiscard]] bool is_open(Var variable) const {
    return solver_.propagator().is_open(Lit(variable, true));
  }

  Answer assume(Lit literal) {
    const Answer answer =
        solver_.push(literal) ? solver_.repair(tick_limit_) : Answer::Unsatisfiable;
    if (answer != Answer::Satisfiable) return answer;
    const std::uint64_t move = random_();
    for (const Lit flipped : solver_.witness().flipped()) signatures_[flipped.var()] += move;
    return answer;
  }

  bool implies(Lit a, Lit b) {
    bool proved = false;
    if (assume(a) == Answer::Satisfiable) {
      proved = solver_.propagator().is_true(b);
      if (is_open(b.var())) {
        proved = assume(~b) == Answer::Unsatisfiable;
        solver_.retract();
      }
    }
    solver_.retract();
    return proved;
  }

  sat::Solver solver_;
  const Effort& effort_;
  std::vector<std::uint64_t> signatures_;
  std::mt19937_64 random_{1};  // NOLINT(cert-msc51-cpp): the output must repeat
  std::uint64_t tick_limit_ = 0;
  std::uint64_t steps_ = 0;
};

}  // namespace

bool probe(WorkingFormula& formula, const Effort& effort, const ProbeOptions& options) {
  Prober prober(formula, effort);
  Findings findings;
  if (prober.find_model(formula.model)) {
    if (options.backbone) prober.find_backbone();
    if (options.equivalences) prober.find_equivalences(findings);
    const auto units = prober.solver().propagator().trail();
    findings.units.assign(units.begin(), units.end());
    formula.implied = prober.solver().lessons();
    formula.model.clear();
    for (Var variable = 1; variable <= formula.variables; ++variable) {
      formula.model.push_back(prober.in_model(variable));
    }
  } else {
    formula.unsatisfiable = true;
  }
  rewrite(formula, findings);
  return prober.has_time();
}

}  // namespace tracekc::simplify
