#include "compiler/classic/counting.hpp"

#include <array>

#include "circuit/builder.hpp"
#include "compiler/classic/clause.hpp"
#include "compiler/classic/component_search.hpp"

namespace tracekc::classic {
namespace {

class ClauseResidual : public Residual {
 public:
  ClauseResidual(Var variables, LiteralLists clauses, const Branching& branching)
      : Residual(hypergraph_of(variables, clauses), branching), clauses_(std::move(clauses)) {}

 private:
  Fate fate(std::uint32_t edge) override {
    Fate now = Fate::Violated;
    for (const Lit literal : clauses_[edge]) {
      if (!assignment().is_set(literal.var() - 1)) {
        now = Fate::Open;
      } else if ((assignment().states()[literal.var() - 1] == 1) == literal.positive()) {
        return Fate::Settled;
      }
    }
    return now;
  }
  void describe(std::uint32_t edge, Key& text) override {
    for (const Lit literal : clauses_[edge]) {
      if (!assignment().is_set(literal.var() - 1)) text.push_back(literal.code());
    }
    text.push_back(0);
  }
  [[nodiscard]] bool is_hard(std::uint32_t /*edge*/) const override { return true; }

  LiteralLists clauses_;
};

struct Tally {
  /// Over the variables of the component.
  mpz_class count;
  /// Its trace, or without one a constant. Weights never make it kFalse.
  NodeId node = kFalse;
};

std::size_t heap_bytes(const Tally& tally) { return classic::heap_bytes(tally.count); }

/// Each variable's weights are scaled to whole numbers, so that nothing is rounded or reduced.
class ModelCounts {
 public:
  using Value = Tally;

  ModelCounts(const Variables& variables, bool trace, Meter& meter) : meter_(meter) {
    if (trace) builder_.emplace();
    for (Var variable = 1; variables.weights && variable <= variables.count; ++variable) {
      const auto& [positive, negative] = variables.weights->of(variable);
      const mpz_class scale = lcm(positive.get_den(), negative.get_den());
      weights_.push_back({mpz_class(negative * scale), mpz_class(positive * scale)});
      scale_ *= scale;
      meter.budget().check();
    }
  }

  static State states(Vertex /*variable*/) { return 2; }
  static Tally zero() { return {}; }
  static bool is_zero(const Tally& tally) { return tally.node == kFalse; }
  static bool is_full(const Tally& /*sum*/) { return false; }

  [[nodiscard]] Tally weight(const Residual::Split& split) const {
    if (weights_.empty()) return {mpz_class(1) << split.freed.size(), kTrue};
    Tally tally{1, kTrue};
    for (const Vertex free : split.freed) tally.count *= weights_[free][0] + weights_[free][1];
    return tally;
  }
  Tally product(Tally tally, const std::vector<const Tally*>& parts) {
    nodes_.clear();
    for (const Tally* const part : parts) {
      tally.count *= part->count;
      nodes_.push_back(part->node);
    }
    if (builder_) tally.node = builder_->conjoin(nodes_);
    return tally;
  }
  void add(Tally& sum, Vertex variable, State state, const Tally& branch) {
    if (weights_.empty()) {
      sum.count += branch.count;
    } else {
      sum.count += branch.count * weights_[variable][state];
    }
    if (!builder_ || state == 0) {
      sum.node = std::max(sum.node, branch.node);
      return;
    }
    sum.node = builder_->decision(variable + 1, sum.node, branch.node);
    meter_.release(std::exchange(trace_bytes_, builder_->memory_bytes()));
    meter_.hold(trace_bytes_);
  }

  Solution solution(const Tally& total, const Variables& variables) && {
    Solution result{.satisfiable = !is_zero(total), .value = total.count};
    if (variables.weights) result.value = Real(total.count) / Real(scale_);
    if (builder_) result.trace = std::move(*builder_).finish(total.node, variables);
    return result;
  }

 private:
  Meter& meter_;
  /// By vertex and state; empty where there are no weights.
  std::vector<std::array<mpz_class, 2>> weights_;
  mpz_class scale_ = 1;
  std::optional<CircuitBuilder> builder_;
  std::size_t trace_bytes_ = 0;
  std::vector<NodeId> nodes_;
};

}  // namespace

Solution count_by_dpll(const Cnf& cnf, Scheme scheme, const Branching& branching, bool trace,
                       Meter& meter) {
  LiteralLists clauses;
  for (const Clause& clause : clause_set(cnf)) clauses.add(clause);
  ClauseResidual residual(cnf.variables.count, std::move(clauses), branching);
  ModelCounts counts(cnf.variables, trace, meter);
  const Tally total = ComponentSearch(residual, counts, scheme, meter).run();
  return std::move(counts).solution(total, cnf.variables);
}

}  // namespace tracekc::classic
