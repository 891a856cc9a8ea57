#include "query/detail/chances.hpp"

namespace tracekc::detail {
namespace {

struct ScaledPair {
  explicit ScaledPair(const WeightPair& pair)
      : positive(pair.positive), negative(pair.negative), sum(positive + negative) {
    if (sum.is_zero() || sum == Real::one()) return;
    positive /= sum;
    negative /= sum;
  }

  Real positive;
  Real negative;
  Real sum;
};

}  // namespace

Chances::Chances(const Variables& variables, const Weights& weights, const Assumed& assumed,
                 Var last)
    : chances_(literal_codes(last)) {
  const auto set = [&](Lit literal, Real chance, Real opposite) {
    if (literal.var() > last) return;
    chances_[literal.code()] = chance;
    chances_[(~literal).code()] = opposite;
  };
  const ScaledPair unlisted(weights.unlisted);
  for (Var variable = 1; variable <= last; ++variable) {
    set(Lit(variable, true), unlisted.positive, unlisted.negative);
  }
  if (assumed.contradictory()) {
    total_ = Real();
    return;
  }
  Var others = variables.scope_size();
  for (const Lit literal : assumed.literals()) {
    set(literal, Real::one(), Real());
    total_ *= Real(weights.of(literal));
    --others;
  }
  for (const auto& [variable, pair] : weights.listed) {
    const Lit literal(variable, true);
    if (!variables.in_scope(variable) || assumed.holds(literal) || assumed.forbids(literal)) {
      continue;
    }
    const ScaledPair scaled(pair);
    set(literal, scaled.positive, scaled.negative);
    total_ *= scaled.sum;
    --others;
  }
  total_ *= unlisted.sum.pow(others);
}

Buffer<Real> node_chances(const Circuit& dnnf, const Chances& chances, const Budget& budget) {
  Buffer<Real> values;
  values.resize(dnnf.num_nodes());
  for (NodeId node = 0; node < dnnf.num_nodes(); ++node) {
    check_now_and_then(budget, node);
    Real value;
    switch (dnnf.kind(node)) {
      case Kind::Literal: value = chances[dnnf.literal(node)]; break;
      case Kind::Decision:
        value = chances[dnnf.literal(node)] * values[dnnf.high(node)] +
                chances[~dnnf.literal(node)] * values[dnnf.low(node)];
        break;
      case Kind::True:
      case Kind::And:
        value = Real::one();
        for (const NodeId child : dnnf.children(node)) value *= values[child];
        break;
      default:
        for (const NodeId child : dnnf.children(node)) value += values[child];
    }
    values[node] = value;
  }
  return values;
}

}  // namespace tracekc::detail
