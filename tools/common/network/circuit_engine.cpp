#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>

#include "circuit/smooth.hpp"
#include "query/batch.hpp"
#include "query/evidence/plan.hpp"
#include "tools/common/network/engines.hpp"

namespace tracekc::common {
namespace {

/// Calls `rule_out` with the place of each state that `evidence` excludes.
template <class RuleOut>
void for_excluded_states(const Evidence& evidence, const std::vector<std::uint32_t>& offsets,
                         RuleOut rule_out) {
  for (const auto& [variable, state] : evidence) {
    for (std::uint32_t place = offsets[variable]; place < offsets[variable + 1]; ++place) {
      if (place != offsets[variable] + state) rule_out(place);
    }
  }
}

void sum_rows(const Circuit& circuit, const std::vector<std::uint32_t>& offsets,
              const InferenceBatch& batch) {
  const std::size_t states = offsets.back();
  const std::optional<EvidencePlan> plan = plan_evidence(circuit, offsets.back(), batch.budget);
  Buffer<double> memory;
  // A Tape takes any circuit and any range of numbers, but many times as long to prepare.
  std::optional<Tape> tape;
  const auto evaluate = [&](std::span<const double> sets, const BatchResults& results) {
    if (plan && evaluate_evidence(*plan, sets, results, memory, batch.budget)) return;
    if (!tape) {
      std::vector<Lit> columns;
      for (Var variable = 1; variable <= states; ++variable) columns.emplace_back(variable, true);
      tape.emplace(circuit, columns, QueryOptions{.budget = batch.budget}, ColumnRole::Multiplies);
    }
    tape->evaluate(sets, results, {.budget = batch.budget});
  };

  // Whole blocks of SIMD lanes, but few enough to stay in the cache.
  const std::size_t chunk = 8 * std::clamp<std::size_t>((1U << 13U) / (states + 1), 1, 32);
  std::vector<double> sets;
  std::vector<double> marginals;
  std::vector<Real> values;
  for (auto rest = batch.rows; !rest.empty(); rest = rest.subspan(values.size())) {
    values.resize(std::min(chunk, rest.size()));
    sets.assign(values.size() * states, 1);
    if (batch.task == InferenceTask::Marginals) marginals.resize(sets.size());
    for (std::size_t row = 0; row < values.size(); ++row) {
      for_excluded_states(rest[row], offsets,
                          [&](std::size_t place) { sets[row * states + place] = 0; });
    }
    evaluate(sets, {.counts = values, .marginals = marginals});
    for (std::size_t row = 0; row < values.size(); ++row) {
      NetworkAnswer answer{values[row]};
      if (!marginals.empty() && !answer.value.is_zero()) {
        answer.marginals.assign(&marginals[row * states], &marginals[row * states] + states);
      }
      batch.deliver(std::move(answer), InferenceEngine::Circuit);
    }
  }
}

/// Max-sum over a smooth circuit. Unlike `best_models`, it prepares nothing anew for each row.
class Explainer {
 public:
  Explainer(const Circuit& circuit, const std::vector<std::uint32_t>& offsets, const Budget& budget)
      : smoothed_(is_smooth(circuit, budget) ? std::nullopt
                                             : std::optional(smooth(circuit, budget))),
        circuit_(smoothed_ ? *smoothed_ : circuit),
        offsets_(&offsets),
        weights_(literal_codes(circuit.variables().count)),
        logs_(weights_.size()),
        best_(circuit_.num_nodes()) {
    for (const Lit literal : all_literals(circuit.variables())) {
      weights_[literal.code()] = Real(circuit.variables().weights->of(literal));
      logs_[literal.code()] = weights_[literal.code()].log10();
    }
  }

  NetworkAnswer explain(const Evidence& evidence) {
    row_logs_ = logs_;
    for_excluded_states(evidence, *offsets_,
                        [&](Var place) { row_logs_[Lit(place + 1, true).code()] = kImpossible; });
    for (NodeId node = 0; node < circuit_.num_nodes(); ++node) best_[node] = best_of(node);
    return best_[circuit_.root()] == kImpossible ? NetworkAnswer() : descend();
  }

 private:
  static constexpr double kImpossible = -std::numeric_limits<double>::infinity();

  [[nodiscard]] double branch(NodeId decision, bool high) const {
    return row_logs_[Lit(circuit_.variable(decision), high).code()] +
           best_[high ? circuit_.high(decision) : circuit_.low(decision)];
  }

  [[nodiscard]] NodeId best_child(NodeId node) const {
    return std::ranges::max(circuit_.children(node), {},
                            [&](NodeId child) { return best_[child]; });
  }

  [[nodiscard]] double best_of(NodeId node) const {
    switch (circuit_.kind(node)) {
      case Kind::False: return kImpossible;
      case Kind::Literal: return row_logs_[circuit_.literal(node).code()];
      case Kind::Decision: return std::max(branch(node, false), branch(node, true));
      case Kind::DeterministicOr: return best_[best_child(node)];
      default:
        double sum = 0;
        for (const NodeId child : circuit_.children(node)) sum += best_[child];
        return sum;
    }
  }

  [[nodiscard]] NetworkAnswer descend() const {
    NetworkAnswer answer{.value = Real::one(),
                         .assignment = std::vector<State>(offsets_->size() - 1)};
    const auto choose = [&](Lit literal) {
      answer.value *= weights_[literal.code()];
      const std::uint32_t place = literal.var() - 1;
      if (!literal.positive() || place >= offsets_->back()) return;
      const auto first = std::ranges::upper_bound(*offsets_, place) - 1;
      answer.assignment[first - offsets_->begin()] = place - *first;
    };
    for (std::vector<NodeId> pending = {circuit_.root()}; !pending.empty();) {
      const NodeId node = pending.back();
      pending.pop_back();
      if (circuit_.kind(node) == Kind::Literal) {
        choose(circuit_.literal(node));
      } else if (circuit_.kind(node) == Kind::Decision) {
        const bool high = branch(node, true) >= branch(node, false);
        choose(Lit(circuit_.variable(node), high));
        pending.push_back(high ? circuit_.high(node) : circuit_.low(node));
      } else if (circuit_.kind(node) == Kind::DeterministicOr) {
        pending.push_back(best_child(node));
      } else {
        pending.insert(pending.end(), circuit_.children(node).begin(),
                       circuit_.children(node).end());
      }
    }
    return answer;
  }

  std::optional<Circuit> smoothed_;
  const Circuit& circuit_;
  const std::vector<std::uint32_t>* offsets_;
  /// These three are by literal.
  std::vector<Real> weights_;
  std::vector<double> logs_;
  std::vector<double> row_logs_;
  std::vector<double> best_;
};

}  // namespace

void infer_from_circuit(const Circuit& circuit, std::span<const DiscreteVariable> variables,
                        const InferenceBatch& batch) {
  const std::vector<std::uint32_t> offsets = state_offsets(variables);
  if (batch.task != InferenceTask::Explanation) {
    sum_rows(circuit, offsets, batch);
    return;
  }
  Explainer explainer(circuit, offsets, batch.budget);
  for (const Evidence& row : batch.rows) {
    batch.budget.check();
    batch.deliver(explainer.explain(row), InferenceEngine::Circuit);
  }
}

}  // namespace tracekc::common
