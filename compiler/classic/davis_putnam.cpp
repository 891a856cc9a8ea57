#include <set>

#include "circuit/base/indexed_heap.hpp"
#include "compiler/classic/conditional_theory.hpp"
#include "compiler/classic/resolution.hpp"
#include "compiler/structure/ordering.hpp"

namespace tracekc::classic {
namespace {

class DavisPutnam {
 public:
  DavisPutnam(const Cnf& cnf, const std::vector<Vertex>& order, const DavisPutnamOptions& options,
              Meter& meter)
      : theory_(cnf, meter),
        order_(order),
        positions_(positions_in(order)),
        options_(options),
        meter_(meter),
        scores_(order.size() + 1) {}

  /// Whether there is a model.
  bool search() {
    while (true) {
      meter_.step();
      std::optional<ClauseId> conflict = theory_.propagate();
      if (!conflict && options_.bound) conflict = resolve_within(*options_.bound);
      if (conflict) {
        ++meter_.counts.dead_ends;
        if (!backtrack(*conflict)) return false;
        continue;
      }
      const Var variable = choose_variable();
      if (variable == 0) return true;
      ++meter_.counts.nodes;
      decisions_.push_back({theory_.trail().size()});
      keep_largest(meter_.counts.cutset, decisions_.size());
      theory_.set(Lit(variable, false));
    }
  }

  /// After a search that succeeded.
  Solution solution(const Variables& variables) {
    Cnf extension{variables};
    for (const Clause& clause : theory_.clauses()) extension.clauses.add(clause);
    std::vector<Vertex> order;
    for (const ConditionalTheory::Removal& removal : theory_.trail()) {
      if (removal.resolved) {
        order.push_back(removal.literal.var() - 1);
      } else {
        extension.clauses.add({removal.literal});
      }
    }
    for (const Vertex vertex : order_) {
      if (theory_.is_open(vertex + 1)) order.push_back(vertex);
    }
    for (const ConditionalTheory::Removal& removal : theory_.trail()) {
      if (!removal.resolved) order.push_back(removal.literal.var() - 1);
    }
    return {.satisfiable = true,
            .models = find_models(extension, order, 1, meter_),
            .extension = std::move(extension)};
  }

 private:
  using ClauseId = ConditionalTheory::ClauseId;
  /// Decisions, by their places in the trail.
  using Culprits = std::set<std::size_t>;

  struct Decision {
    std::size_t place;
    /// The earlier decisions under which its first value failed.
    Culprits culprits = {};
  };

  /// 0 once no clause is active.
  Var choose_variable() {
    Var best = 0;
    const auto rank = [&](Var v) { return std::pair(scores_[v], positions_[v - 1]); };
    const auto clauses = static_cast<ClauseId>(theory_.clauses().size());
    for (ClauseId id = 0; id < clauses; ++id) {
      if (!theory_.is_binary(id)) continue;
      for (const Lit literal : theory_.clauses()[id]) {
        if (!theory_.is_open(literal.var())) continue;
        ++scores_[literal.var()];
        if (best == 0 || rank(best) < rank(literal.var())) best = literal.var();
      }
    }
    std::ranges::fill(scores_, 0);
    for (auto it = order_.rbegin(); best == 0 && it != order_.rend(); ++it) {
      if (theory_.is_open(*it + 1) && !theory_.neighbours(*it + 1, 1).empty()) best = *it + 1;
    }
    return best;
  }

  /// Lines 4 to 9 of DCDR, with the fewest neighbours first.
  std::optional<ClauseId> resolve_within(std::size_t bound) {
    IndexedHeap<std::pair<std::size_t, Vertex>> heap(order_.size() + 1);
    const auto consider = [&](Var variable) {
      if (!theory_.is_open(variable)) return;
      const std::size_t degree = theory_.neighbours(variable, bound + 1).size();
      if (degree > 0 && degree <= bound) heap.set(variable, {degree, positions_[variable - 1]});
    };
    while (true) {
      // Unit propagation lowers degrees anywhere, so all are looked at again before giving up.
      for (const Vertex vertex : order_) consider(vertex + 1);
      if (heap.empty()) return std::nullopt;
      while (!heap.empty()) {
        const Var variable = heap.pop();
        if (!theory_.is_open(variable)) continue;
        const std::vector<Var> around = theory_.neighbours(variable, bound + 1);
        if (around.empty() || around.size() > bound) continue;
        ++meter_.counts.resolved_variables;
        theory_.resolve_over(variable);
        if (const std::optional<ClauseId> conflict = theory_.propagate()) return conflict;
        for (const Var other : around) consider(other);
      }
    }
  }

  [[nodiscard]] Culprits culprits_of(ClauseId conflict) const {
    Culprits culprits;
    std::vector<bool> seen(theory_.trail().size());
    std::vector<ClauseId> reasons = {conflict};
    while (!reasons.empty()) {
      const Clause& clause = theory_.clauses()[reasons.back()];
      reasons.pop_back();
      for (const Lit literal : clause) {
        const std::size_t place = theory_.place(literal.var());
        if (seen[place]) continue;
        seen[place] = true;
        const ClauseId reason = theory_.trail()[place].reason;
        if (reason == ConditionalTheory::kNoClause) {
          culprits.insert(place);
        } else {
          reasons.push_back(reason);
        }
      }
    }
    return culprits;
  }

  /// Gives a decision its second value, if one is left that can help.
  bool backtrack(ClauseId conflict) {
    Culprits culprits = options_.backjump ? culprits_of(conflict) : Culprits();
    for (; !decisions_.empty(); decisions_.pop_back()) {
      Decision& last = decisions_.back();
      const Lit literal = theory_.trail()[last.place].literal;
      theory_.undo(last.place);
      if (options_.backjump && culprits.erase(last.place) == 0) {
        meter_.counts.backjumps += literal.positive() ? 0 : 1;
      } else if (literal.positive()) {
        culprits.merge(last.culprits);
      } else {
        last.culprits = std::move(culprits);
        theory_.set(~literal);
        return true;
      }
    }
    return false;
  }

  ConditionalTheory theory_;
  const std::vector<Vertex>& order_;
  std::vector<Vertex> positions_;
  DavisPutnamOptions options_;
  Meter& meter_;
  std::vector<Decision> decisions_;
  std::vector<std::uint32_t> scores_;
};

}  // namespace

Solution davis_putnam(const Cnf& cnf, const std::vector<Vertex>& order,
                      const DavisPutnamOptions& options, Meter& meter) {
  if (options.backjump && options.bound) throw InputError("DCDR does not backjump");
  DavisPutnam procedure(cnf, order, options, meter);
  if (procedure.search()) return procedure.solution(cnf.variables);
  Solution refuted{.extension = Cnf{cnf.variables}};
  refuted.extension->clauses.add(Clause());
  return refuted;
}

}  // namespace tracekc::classic
