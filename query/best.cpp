#include "query/best.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <map>

#include "circuit/builder.hpp"
#include "query/detail/setting.hpp"
#include "query/detail/walker.hpp"
#include "query/semiring.hpp"

namespace tracekc {
namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity();

enum class Prefer : std::uint8_t { Large, Small };

/// By literal code: the logarithm of the factor by which a literal's magnitude is worse than its
/// opposite's. The better of the two costs 0, so a variable that is left out costs nothing.
std::vector<double> literal_costs(const std::vector<Real>& weights, Prefer prefer) {
  std::vector<double> costs(weights.size());
  for (std::size_t code = 0; code < weights.size(); ++code) {
    Real own = weights[code].abs();
    Real other = weights[code ^ 1U].abs();
    if (own.is_zero() || other.is_zero()) {
      costs[code] = other.is_zero() ? 0 : kInfinity;
      continue;
    }
    if (prefer == Prefer::Small) std::swap(own, other);
    if (own < other) costs[code] = (other / own).log10();
  }
  return costs;
}

/// Finds the models of a d-DNNF by rising cost. A model is the cheapest walk but for a few detours.
/// Each one found proposes those with one more detour, after its last; so each is proposed once,
/// and by one that costs no more.
class CheapestFirst {
 public:
  CheapestFirst(const Circuit& dnnf, std::vector<double> costs, const Budget& budget)
      : dnnf_(dnnf), costs_(std::move(costs)), least_(dnnf.num_nodes()), walker_(dnnf) {
    least_[kFalse] = kInfinity;
    for (NodeId node = 2; node < dnnf.num_nodes(); ++node) {
      detail::check_now_and_then(budget, node);
      if (dnnf.kind(node) == Kind::Literal) {
        least_[node] = costs_[dnnf.literal(node).code()];
      } else if (dnnf.kind(node) == Kind::And) {
        for (const NodeId child : dnnf.children(node)) least_[node] += least_[child];
      } else {
        least_[node] = kInfinity;
        for (std::size_t index = 0; index < dnnf.children(node).size(); ++index) {
          least_[node] = std::min(least_[node], cost_through(node, index));
        }
      }
    }
  }

  /// Calls `visit` with the `count` cheapest models of `top`.
  template <class Visit>
  void find(NodeId top, std::size_t count, Visit visit) {
    if (top == kFalse) return;
    found_.clear();
    proposed_ = {{least_[top], Detour()}};
    for (wanted_ = count; wanted_ > 0 && !proposed_.empty();) {
      --wanted_;
      cost_ = proposed_.begin()->first;
      found_.push_back(proposed_.begin()->second);
      proposed_.erase(proposed_.begin());
      follow(top);
      visit(walker_.model());
    }
  }

 private:
  /// The walk of the found model `base`, which at its choice number `choice` takes `option`.
  struct Detour {
    std::size_t base = 0;
    std::size_t choice = 0;
    std::size_t option = 0;
  };

  [[nodiscard]] double cost_through(NodeId node, std::size_t index) const {
    const double below = least_[dnnf_.children(node)[index]];
    if (dnnf_.kind(node) != Kind::Decision) return below;
    return below + costs_[Lit(dnnf_.variable(node), index == 1).code()];
  }

  void follow(NodeId top) {
    for (std::size_t at = found_.size() - 1; at != 0; at = found_[at].base) {
      ahead_.push_back(found_[at]);
    }
    choice_ = 0;
    const auto free = walker_.walk(top, [&](NodeId node) {
      return choose(dnnf_.children(node).size(),
                    [&](std::size_t index) { return cost_through(node, index); });
    });
    for (const Var variable : free) {
      const auto cost = [&](std::size_t index) { return costs_[Lit(variable, index == 1).code()]; };
      walker_[variable] = Lit(variable, choose(2, cost) == 1);
    }
  }

  template <class Cost>
  std::size_t choose(std::size_t options, Cost cost_of) {
    const std::size_t choice = choice_++;
    if (!ahead_.empty() && ahead_.back().choice == choice) {
      const std::size_t option = ahead_.back().option;
      ahead_.pop_back();
      return option;
    }
    std::size_t best = 0;
    for (std::size_t option = 1; option < options; ++option) {
      if (cost_of(option) < cost_of(best)) best = option;
    }
    for (std::size_t option = 0; option < options && ahead_.empty(); ++option) {
      if (option == best) continue;
      const double regret = std::isinf(cost_of(best)) ? 0 : cost_of(option) - cost_of(best);
      propose(cost_ + regret, {found_.size() - 1, choice, option});
    }
    return best;
  }

  void propose(double cost, const Detour& detour) {
    if (proposed_.size() >= wanted_) {
      if (proposed_.empty() || cost >= proposed_.rbegin()->first) return;
      proposed_.erase(std::prev(proposed_.end()));
    }
    proposed_.emplace(cost, detour);
  }

  const Circuit& dnnf_;
  std::vector<double> costs_;
  /// By node: the cost of its cheapest model.
  std::vector<double> least_;
  detail::Walker walker_;
  std::vector<Detour> found_;
  /// No more than are still wanted.
  std::multimap<double, Detour> proposed_;
  std::size_t wanted_ = 0;
  /// Of the walk under way: its cost, its choices so far, and its detours to come, the next last.
  double cost_ = 0;
  std::size_t choice_ = 0;
  std::vector<Detour> ahead_;
};

/// A semiring whose values are three circuits: for the models of positive, zero and negative
/// weight.
struct BySign {
  enum Sign : std::uint8_t { kPositive, kZero, kNegative };
  using Value = std::array<NodeId, 3>;

  static Value zero() { return {kFalse, kFalse, kFalse}; }
  static Value one() { return {kTrue, kFalse, kFalse}; }
  [[nodiscard]] Value weight(Lit literal) const {
    const Real own = (*weights)[literal.code()];
    Value value = zero();
    value[own.is_zero()       ? kZero
          : own.is_negative() ? kNegative
                              : kPositive] = builder->literal(literal);
    return value;
  }
  [[nodiscard]] Value add(const Value& a, const Value& b) const {
    Value sum;
    for (std::size_t sign = 0; sign < sum.size(); ++sign) {
      sum[sign] = builder->deterministic_or(std::array{a[sign], b[sign]});
    }
    return sum;
  }
  [[nodiscard]] Value multiply(const Value& a, const Value& b) const {
    Value product = zero();
    for (const Sign first : {kPositive, kZero, kNegative}) {
      for (const Sign second : {kPositive, kZero, kNegative}) {
        const Sign sign = first == kZero || second == kZero ? kZero
                          : first == second                 ? kPositive
                                                            : kNegative;
        const NodeId both = builder->conjoin({a[first], b[second]});
        product[sign] = builder->deterministic_or(std::array{product[sign], both});
      }
    }
    return product;
  }

  CircuitBuilder* builder;
  const std::vector<Real>* weights;
};

}  // namespace

std::vector<WeightedModel> best_models(const Circuit& circuit, std::size_t k,
                                       const QueryOptions& options) {
  const Variables& variables = circuit.variables();
  const Weights& exact = detail::weights_of(circuit, options);
  std::vector<Real> weights;
  for (const Var variable : variables.scope()) {
    weights.resize(literal_codes(variable));
    weights[Lit(variable, true).code()] = Real(exact.of(variable).positive);
    weights[Lit(variable, false).code()] = Real(exact.of(variable).negative);
  }

  std::vector<WeightedModel> best;
  const auto keep = [&](const Model& model) {
    options.budget.check();
    options.budget.check_memory(best.size() * model.size() * sizeof(Lit));
    Real weight = Real::one();
    for (const Lit literal : model) weight *= weights[literal.code()];
    best.push_back({weight, model});
  };
  const auto search = [&](const Circuit& dnnf, NodeId top, Prefer prefer) {
    if (best.size() == k || top == kFalse) return;
    CheapestFirst(dnnf, literal_costs(weights, prefer), options.budget)
        .find(top, k - best.size(), keep);
  };
  if (detail::has_negative(exact, variables)) {
    CircuitBuilder builder;
    BySign::Value tops = evaluate(circuit, BySign{&builder, &weights}, options);
    const Circuit parts = std::move(builder).finish(tops, variables);
    search(parts, tops[BySign::kPositive], Prefer::Large);
    search(parts, tops[BySign::kZero], Prefer::Large);
    search(parts, tops[BySign::kNegative], Prefer::Small);
  } else {
    const Circuit dnnf = detail::assumed_dnnf(circuit, options);
    search(dnnf, dnnf.root(), Prefer::Large);
  }
  std::ranges::stable_sort(best, std::greater(), &WeightedModel::weight);
  return best;
}

}  // namespace tracekc
