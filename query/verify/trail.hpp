#pragma once

#include <cstdint>
#include <limits>
#include <span>
#include <vector>

#include "circuit/base/rows.hpp"
#include "query/verify/sat.hpp"

namespace tracekc::verify {

/// Unit propagation that can say why a literal holds. It shares no code with the compiler, whose
/// work it is there to check.
class Trail {
 public:
  Trail(Clauses clauses, Var last);

  [[nodiscard]] bool holds(Lit literal) const { return holds_[literal.code()] != 0; }
  [[nodiscard]] std::size_t size() const { return literals_.size(); }
  /// The literals that do not follow from the clauses alone, in the order in which they were set.
  [[nodiscard]] std::span<const Lit> supposed() const {
    return std::span(literals_).subspan(std::min(first_decision_, size()));
  }

  // These three propagate. On a conflict they return false, and append to `because` literals that
  // hold and that the clauses refute together.

  /// Sets the unit clauses.
  [[nodiscard]] bool start(std::vector<Lit>& because);
  /// Supposes an unassigned literal.
  [[nodiscard]] bool decide(Lit literal, std::vector<Lit>& because);
  /// Sets an unassigned literal, which the clauses and those of `because` from `first` on imply.
  /// These are removed, and kept as a lemma.
  [[nodiscard]] bool conclude(Lit literal, std::vector<Lit>& because, std::size_t first);

  /// Takes back all but the first `size` literals. Before that, it replaces each of them among
  /// `because`, from `first` on, by its causes. Decisions drop out, and so do repeats.
  void retract(std::size_t size, std::vector<Lit>& because, std::size_t first);

  /// The literals that shorten the clauses linked, by unassigned variables, to what was set after
  /// the first `size`. Nothing else can take part in a contradiction that has arisen since.
  [[nodiscard]] std::vector<Lit> frontier(std::size_t size);

 private:
  /// Where a clause starts in `store_`.
  using ClauseId = std::uint32_t;
  static constexpr ClauseId kNoClause = std::numeric_limits<ClauseId>::max();
  static constexpr std::size_t kNoDecision = std::numeric_limits<std::size_t>::max();

  struct Watch {
    ClauseId clause;
    Lit blocker;
  };
  struct Assignment {
    std::uint32_t position = 0;
    ClauseId reason = kNoClause;
  };

  std::span<Lit> clause(ClauseId id) { return {store_.data() + id + 1, store_[id].code()}; }
  ClauseId store(std::span<const Lit> literals, bool watched);
  void set(Lit literal, ClauseId reason);
  bool propagate(std::size_t from, std::vector<Lit>& because);
  ClauseId visit_watches(Lit falsified);

  /// Each clause's length, as a code, and then its literals. The first two are watched.
  std::vector<Lit> store_;
  std::vector<std::vector<Watch>> watches_;
  /// The given clauses: all, the ones of under two literals, and by variable their indices.
  std::vector<ClauseId> given_;
  std::vector<ClauseId> short_;
  Rows<std::uint32_t> occurrences_;

  std::vector<std::uint8_t> holds_;
  std::vector<Assignment> assignments_;
  std::vector<Lit> literals_;
  std::size_t first_decision_ = kNoDecision;

  /// Equal to `round_` for what the current traversal has seen.
  std::vector<std::uint64_t> variable_marks_;
  std::vector<std::uint64_t> clause_marks_;
  std::uint64_t round_ = 0;
};

}  // namespace tracekc::verify
