#include "query/verify/trail.hpp"

#include <algorithm>

#include "circuit/base/error.hpp"

namespace tracekc::verify {

Trail::Trail(Clauses clauses, Var last)
    : watches_(literal_codes(last)),
      holds_(literal_codes(last)),
      assignments_(last + 1),
      variable_marks_(last + 1) {
  std::vector<Lit> sorted;
  for (const auto literals : clauses) {
    sorted.assign(literals.begin(), literals.end());
    std::ranges::sort(sorted);
    sorted.erase(std::unique(sorted.begin(), sorted.end()), sorted.end());
    if (std::ranges::adjacent_find(sorted, {}, &Lit::var) != sorted.end()) continue;
    given_.push_back(store(sorted, true));
    if (sorted.size() < 2) short_.push_back(given_.back());
  }
  occurrences_ = Rows<std::uint32_t>::gather(last + 1, [&](auto put) {
    for (std::uint32_t index = 0; index < given_.size(); ++index) {
      for (const Lit literal : clause(given_[index])) put(literal.var(), index);
    }
  });
  clause_marks_.resize(given_.size());
}

Trail::ClauseId Trail::store(std::span<const Lit> literals, bool watched) {
  if (store_.size() + literals.size() >= kNoClause) {
    throw LimitReached("the proof has passed the limit of 2^32 literals");
  }
  const auto id = static_cast<ClauseId>(store_.size());
  store_.push_back(Lit::from_code(static_cast<std::uint32_t>(literals.size())));
  store_.insert(store_.end(), literals.begin(), literals.end());
  if (watched && literals.size() >= 2) {
    watches_[literals[0].code()].push_back({id, literals[1]});
    watches_[literals[1].code()].push_back({id, literals[0]});
  }
  return id;
}

void Trail::set(Lit literal, ClauseId reason) {
  holds_[literal.code()] = 1;
  assignments_[literal.var()] = {static_cast<std::uint32_t>(size()), reason};
  literals_.push_back(literal);
}

bool Trail::start(std::vector<Lit>& because) {
  for (const ClauseId id : short_) {
    if (clause(id).empty() || holds(~clause(id)[0])) return false;
    if (!holds(clause(id)[0])) set(clause(id)[0], id);
  }
  return propagate(0, because);
}

bool Trail::decide(Lit literal, std::vector<Lit>& because) {
  first_decision_ = std::min(first_decision_, size());
  set(literal, kNoClause);
  return propagate(size() - 1, because);
}

bool Trail::conclude(Lit literal, std::vector<Lit>& because, std::size_t first) {
  // Long lemmas seldom apply again, and would slow down all propagation.
  constexpr std::size_t kLongestWatched = 24;
  std::vector<Lit> lemma = {literal};
  for (const Lit cause : std::span(because).subspan(first)) lemma.push_back(~cause);
  because.resize(first);
  // The latest cause is the first to be retracted, and so the one to watch.
  std::sort(lemma.begin() + 1, lemma.end(), [&](Lit a, Lit b) {
    return assignments_[a.var()].position > assignments_[b.var()].position;
  });
  set(literal, store(lemma, lemma.size() <= kLongestWatched));
  return propagate(size() - 1, because);
}

bool Trail::propagate(std::size_t from, std::vector<Lit>& because) {
  for (; from < size(); ++from) {
    const ClauseId conflict = visit_watches(~literals_[from]);
    if (conflict == kNoClause) continue;
    for (const Lit literal : clause(conflict)) because.push_back(~literal);
    return false;
  }
  return true;
}

Trail::ClauseId Trail::visit_watches(Lit falsified) {
  std::vector<Watch>& watches = watches_[falsified.code()];
  for (std::size_t at = 0; at < watches.size();) {
    Watch& watch = watches[at++];
    if (holds(watch.blocker)) continue;
    const auto literals = clause(watch.clause);
    if (literals[0] == falsified) std::swap(literals[0], literals[1]);
    watch.blocker = literals[0];
    if (holds(literals[0])) continue;
    const auto other = std::find_if(literals.begin() + 2, literals.end(),
                                    [&](Lit literal) { return !holds(~literal); });
    if (other != literals.end()) {
      std::swap(literals[1], *other);
      watches_[literals[1].code()].push_back(watch);
      watches[--at] = watches.back();
      watches.pop_back();
    } else if (holds(~literals[0])) {
      return watch.clause;
    } else {
      set(literals[0], watch.clause);
    }
  }
  return kNoClause;
}

void Trail::retract(std::size_t size, std::vector<Lit>& because, std::size_t first) {
  ++round_;
  std::size_t kept = first;
  for (std::size_t at = first; at < because.size(); ++at) {
    const Lit literal = because[at];
    const Assignment assignment = assignments_[literal.var()];
    if (std::exchange(variable_marks_[literal.var()], round_) == round_) continue;
    if (assignment.position < first_decision_) continue;
    if (assignment.position < size) {
      because[kept++] = literal;
    } else if (assignment.reason != kNoClause) {
      for (const Lit other : clause(assignment.reason)) {
        if (variable_marks_[other.var()] != round_) because.push_back(~other);
      }
    }
  }
  because.resize(kept);
  // What follows from the clauses alone stays for good.
  for (; literals_.size() > std::max(size, std::min(first_decision_, literals_.size()));
       literals_.pop_back()) {
    holds_[literals_.back().code()] = 0;
  }
  if (first_decision_ >= literals_.size()) first_decision_ = kNoDecision;
}

std::vector<Lit> Trail::frontier(std::size_t size) {
  ++round_;
  std::vector<Lit> found;
  std::vector<Var> pending;
  for (const Lit literal : std::span(literals_).subspan(size)) pending.push_back(literal.var());
  while (!pending.empty()) {
    const Var variable = pending.back();
    pending.pop_back();
    for (const std::uint32_t index : occurrences_[variable]) {
      if (std::exchange(clause_marks_[index], round_) == round_) continue;
      const auto literals = clause(given_[index]);
      if (std::ranges::any_of(literals, [&](Lit literal) { return holds(literal); })) continue;
      for (const Lit literal : literals) {
        if (std::exchange(variable_marks_[literal.var()], round_) == round_) continue;
        if (holds(~literal)) {
          found.push_back(~literal);
        } else {
          pending.push_back(literal.var());
        }
      }
    }
  }
  std::ranges::sort(found, {}, [&](Lit literal) { return assignments_[literal.var()].position; });
  return found;
}

}  // namespace tracekc::verify
