#include "query/node_values.hpp"

#include <algorithm>

#include "circuit/base/error.hpp"
#include "circuit/structure.hpp"
#include "circuit/variable_sets.hpp"
#include "query/detail/chances.hpp"

namespace tracekc {
namespace {

/// Both are kept, because taking one from 1 would lose the digits of a tiny other.
struct Odds {
  Real yes;
  Real no;

  Odds operator!() const { return {no, yes}; }
};

Odds odds_of_both(Odds a, Odds b) { return {a.yes * b.yes, a.no + a.yes * b.no}; }

Odds odds_of_choice(Odds test, Odds if_no, Odds if_yes) {
  return {test.no * if_no.yes + test.yes * if_yes.yes, test.no * if_no.no + test.yes * if_yes.no};
}

Odds odds_of_node(const Circuit& circuit, NodeId node, const detail::Chances& chances,
                  const std::vector<Odds>& odds) {
  const auto children = circuit.children(node);
  const auto tested = [&] {
    return Odds{chances[circuit.literal(node)], chances[~circuit.literal(node)]};
  };
  Odds all = odds[kTrue];
  switch (circuit.kind(node)) {
    case Kind::Literal: return tested();
    case Kind::Decision: return odds_of_choice(tested(), odds[children[0]], odds[children[1]]);
    case Kind::Not: return !odds[children[0]];
    case Kind::Xor: return odds_of_choice(odds[children[0]], odds[children[1]], !odds[children[1]]);
    case Kind::Equiv:
      return odds_of_choice(odds[children[0]], !odds[children[1]], odds[children[1]]);
    case Kind::And:
      for (const NodeId child : children) all = odds_of_both(all, odds[child]);
      return all;
    case Kind::IndependentOr:
      for (const NodeId child : children) all = odds_of_both(all, !odds[child]);
      return !all;
    default: {
      Real sum;
      for (const NodeId child : children) sum += odds[child].yes;
      return {sum, std::max(Real(), Real::one() - sum)};
    }
  }
}

std::vector<Real> chances_by_node(const Circuit& circuit, const detail::Chances& chances,
                                  const Budget& budget) {
  std::vector<Odds> odds = {{Real(), Real::one()}, {Real::one(), Real()}};
  std::vector<Real> values = {Real(), Real::one()};
  for (NodeId node = kTrue + 1; node < circuit.num_nodes(); ++node) {
    detail::check_now_and_then(budget, node);
    odds.push_back(odds_of_node(circuit, node, chances, odds));
    values.push_back(odds.back().yes);
  }
  return values;
}

}  // namespace

std::vector<Real> node_probabilities(const Circuit& circuit, const QueryOptions& options) {
  const Weights& weights = detail::weights_of(circuit, options);
  if (detail::has_negative(weights, circuit.variables())) {
    throw InputError("a negative weight is no probability; ask for counts instead");
  }
  const detail::Assumed assumed(circuit.variables(), options.assumptions);
  const detail::Chances chances(circuit.variables(), weights, assumed, largest_variable(circuit));
  if (chances.total().is_zero()) {
    throw InputError(
        "there are no probabilities: every assignment that agrees with the assumptions "
        "has weight 0");
  }
  return chances_by_node(circuit, chances, options.budget);
}

std::vector<Real> node_counts(const Circuit& circuit, const QueryOptions& options) {
  const detail::Assumed assumed(circuit.variables(), options.assumptions);
  if (assumed.contradictory()) return std::vector<Real>(circuit.num_nodes());
  const detail::Chances halves(circuit.variables(), {}, assumed, largest_variable(circuit));
  std::vector<Real> counts = chances_by_node(circuit, halves, options.budget);
  const VariableSets sets(circuit, options.budget);
  for (NodeId node = kTrue + 1; node < circuit.num_nodes(); ++node) {
    detail::check_now_and_then(options.budget, node);
    const auto fixed = std::ranges::count_if(
        assumed.literals(), [&](Lit literal) { return sets.mentions(node, literal.var()); });
    counts[node] = counts[node].scaled(std::int64_t{sets.count(node)} - fixed);
  }
  return counts;
}

}  // namespace tracekc
