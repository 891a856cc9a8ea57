#include "query/entailment.hpp"

#include <algorithm>
#include <bitset>
#include <numeric>

#include "circuit/structure.hpp"
#include "query/detail/forced.hpp"
#include "query/detail/setting.hpp"

namespace tracekc {
namespace {

/// Asks in one pass, for each of `kLanes` clauses, whether some model makes all its literals false.
template <std::size_t kLanes>
class ClauseRefuter {
 public:
  using Lanes = std::bitset<kLanes>;

  ClauseRefuter(const Circuit& dnnf, const detail::Assumed& assumed, const Budget& budget)
      : dnnf_(dnnf),
        assumed_(assumed),
        budget_(budget),
        allowed_(literal_codes(largest_variable(dnnf)), ~Lanes()),
        satisfiable_(dnnf.num_nodes()) {
    for (const Lit literal : assumed.literals()) {
      if (literal.code() < allowed_.size()) allowed_[(~literal).code()].reset();
    }
  }

  Lanes refuted(std::span<const std::span<const Lit>> clauses) {
    if (assumed_.contradictory()) return {};
    Lanes possible = ~Lanes();
    for (std::size_t lane = 0; lane < clauses.size(); ++lane) {
      possible[lane] = !always_true(clauses[lane]);
      allow(clauses[lane], lane, false);
    }
    const Lanes result = possible & pass();
    for (std::size_t lane = 0; lane < clauses.size(); ++lane) allow(clauses[lane], lane, true);
    return result;
  }

 private:
  // The pass cannot see this where the circuit leaves the variable out.
  bool always_true(std::span<const Lit> clause) {
    sorted_.assign(clause.begin(), clause.end());
    std::ranges::sort(sorted_);
    const auto opposite = [](Lit a, Lit b) { return a == ~b; };
    return std::ranges::adjacent_find(sorted_, opposite) != sorted_.end() ||
           std::ranges::any_of(clause, [&](Lit literal) { return assumed_.holds(literal); });
  }

  void allow(std::span<const Lit> clause, std::size_t lane, bool allowed) {
    for (const Lit literal : clause) {
      if (literal.code() >= allowed_.size() || assumed_.forbids(literal)) continue;
      allowed_[literal.code()][lane] = allowed;
    }
  }

  Lanes pass() {
    for (NodeId node = 0; node < dnnf_.num_nodes(); ++node) {
      detail::check_now_and_then(budget_, node);
      Lanes value;
      switch (dnnf_.kind(node)) {
        case Kind::Literal: value = allowed_[dnnf_.literal(node).code()]; break;
        case Kind::Decision:
          value = (allowed_[dnnf_.literal(node).code()] & satisfiable_[dnnf_.high(node)]) |
                  (allowed_[(~dnnf_.literal(node)).code()] & satisfiable_[dnnf_.low(node)]);
          break;
        case Kind::True:
        case Kind::And:
          value.set();
          for (const NodeId child : dnnf_.children(node)) value &= satisfiable_[child];
          break;
        default:
          for (const NodeId child : dnnf_.children(node)) value |= satisfiable_[child];
      }
      satisfiable_[node] = value;
    }
    return satisfiable_[dnnf_.root()];
  }

  const Circuit& dnnf_;
  const detail::Assumed& assumed_;
  const Budget& budget_;
  std::vector<Lanes> allowed_;
  std::vector<Lanes> satisfiable_;
  std::vector<Lit> sorted_;
};

/// Sets `entailed` for the clauses at the indices `open`.
template <std::size_t kLanes>
void decide(const Circuit& dnnf, std::span<const std::span<const Lit>> clauses,
            std::span<const std::size_t> open, const detail::Assumed& assumed, const Budget& budget,
            std::vector<bool>& entailed) {
  ClauseRefuter<kLanes> refuter(dnnf, assumed, budget);
  std::vector<std::span<const Lit>> some;
  for (; !open.empty(); open = open.subspan(some.size())) {
    some.clear();
    for (const std::size_t at : open.first(std::min(kLanes, open.size()))) {
      some.push_back(clauses[at]);
    }
    const auto refuted = refuter.refuted(some);
    for (std::size_t lane = 0; lane < some.size(); ++lane) entailed[open[lane]] = !refuted[lane];
  }
}

/// The literals that the root conjoins, directly or through other Ands.
std::vector<Lit> root_literals(const Circuit& dnnf) {
  std::vector<Lit> literals;
  std::vector<bool> seen(dnnf.num_nodes());
  for (std::vector<NodeId> pending = {dnnf.root()}; !pending.empty();) {
    const NodeId node = pending.back();
    pending.pop_back();
    if (seen[node]) continue;
    seen[node] = true;
    const auto children = dnnf.children(node);
    if (dnnf.kind(node) == Kind::Literal) literals.push_back(dnnf.literal(node));
    if (dnnf.kind(node) == Kind::And)
      pending.insert(pending.end(), children.begin(), children.end());
  }
  return literals;
}

}  // namespace

std::vector<bool> entails_each(const Circuit& circuit,
                               std::span<const std::span<const Lit>> clauses,
                               const QueryOptions& options) {
  const detail::Assumed assumed(circuit.variables(), options.assumptions);
  for (const auto clause : clauses) {
    for (const Lit literal : clause) detail::require_in_scope(circuit.variables(), literal);
  }
  if (clauses.empty()) return {};
  const detail::Lowered dnnf(circuit, options.budget);
  std::vector<bool> entailed(clauses.size(), true);
  std::vector<std::size_t> open(clauses.size());
  std::iota(open.begin(), open.end(), 0);
  const auto drop_satisfied_by = [&](std::span<const Lit> literals) {
    const detail::Assumed units(circuit.variables(), literals);
    std::erase_if(open, [&](std::size_t at) {
      return std::ranges::any_of(clauses[at], [&](Lit literal) { return units.holds(literal); });
    });
  };
  drop_satisfied_by(root_literals(*dnnf));
  // Finding all forced literals costs about two passes, and settles every clause of one literal.
  const auto is_unit = [&](std::size_t at) { return clauses[at].size() == 1; };
  if (std::ranges::count_if(open, is_unit) > 512) {
    const auto forced = detail::forced_literals(*dnnf, assumed, options.budget);
    if (!forced) return entailed;
    drop_satisfied_by(*forced);
    for (const std::size_t at : open) entailed[at] = false;
    std::erase_if(open, is_unit);
  }
  if (open.size() > 64) {
    decide<256>(*dnnf, clauses, open, assumed, options.budget, entailed);
  } else if (!open.empty()) {
    decide<64>(*dnnf, clauses, open, assumed, options.budget, entailed);
  }
  return entailed;
}

bool entails(const Circuit& circuit, std::span<const Lit> clause, const QueryOptions& options) {
  return entails_each(circuit, std::span(&clause, 1), options)[0];
}

bool is_satisfiable(const Circuit& circuit, const QueryOptions& options) {
  const detail::Lowered dnnf(circuit, options.budget);
  if (options.assumptions.empty()) return dnnf->root() != kFalse;
  return !entails(*dnnf, {}, options);
}

std::vector<Lit> backbone(const Circuit& circuit, const QueryOptions& options) {
  const detail::Assumed assumed(circuit.variables(), options.assumptions);
  const detail::Lowered dnnf(circuit, options.budget);
  return detail::forced_literals(*dnnf, assumed, options.budget).value_or(std::vector<Lit>());
}

}  // namespace tracekc
