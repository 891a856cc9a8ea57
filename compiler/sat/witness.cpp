#include "compiler/sat/witness.hpp"

#include <algorithm>

namespace tracekc::sat {

Witness::Witness(Var variables, const LiteralLists& clauses)
    : clauses_(&clauses), truth_(literal_codes(variables)), leaning_(literal_codes(variables)) {}

void Witness::start(const Propagator& propagator) {
  for (const Lit literal : propagator.trail()) truth_[literal.code()] = 1;
  for (std::uint32_t clause = 0; clause < clauses_->size(); ++clause) {
    if ((*clauses_)[clause].size() > 2) lean(clause);
  }
}

std::vector<Lit> Witness::model() const {
  std::vector<Lit> literals;
  for (std::uint32_t code = 2; code < truth_.size(); code += 2) {
    literals.push_back(Lit::from_code(truth_[code] != 0 ? code : code + 1));
  }
  return literals;
}

inline void Witness::lean(std::uint32_t clause) {
  const Lit* literal = (*clauses_)[clause].data();
  while (!holds(*literal)) ++literal;
  leaning_[literal->code()].push_back(clause);
}

Lit Witness::next_repair(const Propagator& propagator) {
  const std::span<const Lit> trail = propagator.trail();
  for (; next_literal_ < trail.size(); ++next_literal_, next_clause_ = 0) {
    if (holds(trail[next_literal_])) continue;
    Buffer<std::uint32_t>& list = leaning_[(~trail[next_literal_]).code()];
    while (next_clause_ < list.size()) {
      const std::span<const Lit> clause = (*clauses_)[list[next_clause_]];
      ticks_ += 2 + clause.size() / 8;
      const auto support = std::ranges::find_if(clause, [&](Lit literal) {
        return propagator.is_open(literal) ? holds(literal) : propagator.is_true(literal);
      });
      if (support == clause.end()) return cheapest_flip(propagator, clause);
      if (holds(*support)) {
        leaning_[support->code()].push_back(list[next_clause_]);
        list[next_clause_] = list.back();
        list.pop_back();
      } else {
        ++next_clause_;
      }
    }
  }
  return {};
}

Lit Witness::cheapest_flip(const Propagator& propagator, std::span<const Lit> clause) const {
  Lit best;
  std::size_t least = SIZE_MAX;
  for (const Lit literal : clause) {
    if (!propagator.is_open(literal)) continue;
    const std::size_t cost =
        leaning_[(~literal).code()].size() + propagator.implications(literal).size();
    if (cost < least) {
      least = cost;
      best = literal;
    }
  }
  return best;
}

void Witness::adopt(std::span<const Lit> literals) {
  flipped_.clear();
  for (const Lit literal : literals) {
    if (holds(literal)) continue;
    truth_[literal.code()] = 1;
    truth_[(~literal).code()] = 0;
    flipped_.push_back(literal);
  }
  for (const Lit literal : flipped_) {
    Buffer<std::uint32_t>& list = leaning_[(~literal).code()];
    for (const std::uint32_t clause : list) lean(clause);
    ticks_ += 1 + list.size();
    list.clear();
  }
}

}  // namespace tracekc::sat
