#include "compiler/classic/conditional_theory.hpp"

#include <algorithm>

namespace tracekc::classic {

ConditionalTheory::ConditionalTheory(const Cnf& cnf, Meter& meter)
    : meter_(meter),
      occurrences_(literal_codes(cnf.variables.count)),
      places_(cnf.variables.count + 1, kOpen),
      seen_(places_.size()) {
  for (const Clause& clause : clause_set(cnf)) add(clause);
}

void ConditionalTheory::add(const Clause& clause) {
  const auto id = static_cast<ClauseId>(clauses_.size());
  meter_.hold(bytes_of(clause));
  clauses_.push_back(clause);
  sizes_.push_back(clause.size());
  for (const Lit literal : clause) occurrences_[literal.code()].push_back(id);
  if (clause.size() <= 1) pending_.push_back(id);
}

std::vector<Var> ConditionalTheory::neighbours(Var variable, std::size_t enough) {
  std::vector<Var> found;
  for (const bool positive : {false, true}) {
    for (const ClauseId id : occurrences_[Lit(variable, positive).code()]) {
      if (found.size() >= enough) break;
      if (sizes_[id] >= kInactive) continue;
      for (const Lit literal : clauses_[id]) {
        if (literal.var() == variable || !is_open(literal.var()) || seen_[literal.var()]) continue;
        seen_[literal.var()] = true;
        found.push_back(literal.var());
      }
    }
  }
  for (const Var other : found) seen_[other] = false;
  return found;
}

void ConditionalTheory::set(Lit literal, ClauseId reason) {
  places_[literal.var()] = trail_.size();
  trail_.push_back({literal, false, reason, clauses_.size()});
  for (const ClauseId id : occurrences_[literal.code()]) sizes_[id] += kInactive;
  for (const ClauseId id : occurrences_[(~literal).code()]) {
    if (--sizes_[id] <= 1) pending_.push_back(id);
  }
}

std::vector<Clause> ConditionalTheory::active_clauses(Lit literal) const {
  std::vector<Clause> active;
  for (const ClauseId id : occurrences_[literal.code()]) {
    if (sizes_[id] >= kInactive) continue;
    std::erase_if(active.emplace_back(clauses_[id]),
                  [&](Lit other) { return !is_open(other.var()); });
  }
  return active;
}

bool ConditionalTheory::is_subsumed(const Clause& clause) const {
  const auto is_covered = [&](Lit literal) {
    return !is_open(literal.var()) || std::ranges::binary_search(clause, literal);
  };
  const auto subsumes = [&](ClauseId id) {
    return sizes_[id] <= clause.size() && std::ranges::all_of(clauses_[id], is_covered);
  };
  return std::ranges::any_of(clause, [&](Lit literal) {
    return std::ranges::any_of(occurrences_[literal.code()], subsumes);
  });
}

void ConditionalTheory::resolve_over(Var variable) {
  const Lit pivot(variable, true);
  const std::vector<Clause> positives = active_clauses(pivot);
  const std::vector<Clause> negatives = active_clauses(~pivot);
  places_[variable] = trail_.size();
  trail_.push_back({pivot, true, kNoClause, clauses_.size()});
  for (const Lit literal : {pivot, ~pivot}) {
    for (const ClauseId id : occurrences_[literal.code()]) sizes_[id] += kInactive;
  }
  Clause resolvent;
  for (const Clause& positive : positives) {
    for (const Clause& negative : negatives) {
      meter_.step();
      if (!resolve(positive, negative, variable, resolvent) || is_subsumed(resolvent)) continue;
      ++meter_.counts.new_clauses;
      add(resolvent);
    }
  }
}

std::optional<ConditionalTheory::ClauseId> ConditionalTheory::propagate() {
  for (std::size_t next = 0; next < pending_.size(); ++next) {  // NOLINT(modernize-loop-convert)
    const ClauseId id = pending_[next];
    if (sizes_[id] == 0) {
      pending_.clear();
      return id;
    }
    if (sizes_[id] != 1) continue;
    set(*std::ranges::find_if(clauses_[id], [&](Lit literal) { return is_open(literal.var()); }),
        id);
  }
  pending_.clear();
  return std::nullopt;
}

void ConditionalTheory::undo(std::size_t length) {
  for (; trail_.size() > length; trail_.pop_back()) {
    const Removal& last = trail_.back();
    for (; clauses_.size() > last.clauses; clauses_.pop_back()) {
      for (const Lit literal : clauses_.back()) occurrences_[literal.code()].pop_back();
      meter_.release(bytes_of(clauses_.back()));
      sizes_.pop_back();
    }
    for (const ClauseId id : occurrences_[last.literal.code()]) sizes_[id] -= kInactive;
    for (const ClauseId id : occurrences_[(~last.literal).code()]) {
      sizes_[id] = last.resolved ? sizes_[id] - kInactive : sizes_[id] + 1;
    }
    places_[last.literal.var()] = kOpen;
  }
}

}  // namespace tracekc::classic
