#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "compiler/classic/clause.hpp"
#include "compiler/classic/meter.hpp"

namespace tracekc::classic {

/// A CNF from which variables are removed, by setting them or by resolving over them, and to which
/// they return in the opposite order. A clause is active until it is satisfied or resolved away.
class ConditionalTheory {
 public:
  using ClauseId = std::uint32_t;
  static constexpr ClauseId kNoClause = UINT32_MAX;

  struct Removal {
    Lit literal;
    bool resolved;
    /// The unit clause that set it, if one did.
    ClauseId reason;
    /// How many clauses there were before.
    std::size_t clauses;
  };

  ConditionalTheory(const Cnf& cnf, Meter& meter);

  [[nodiscard]] const std::vector<Clause>& clauses() const { return clauses_; }
  [[nodiscard]] const std::vector<Removal>& trail() const { return trail_; }
  [[nodiscard]] bool is_open(Var variable) const { return places_[variable] == kOpen; }
  /// In the trail, for a variable that is not open.
  [[nodiscard]] std::size_t place(Var variable) const { return places_[variable]; }
  [[nodiscard]] bool is_binary(ClauseId id) const { return sizes_[id] == 2; }
  /// The open variables that share an active clause with `variable`, or `enough` of them.
  [[nodiscard]] std::vector<Var> neighbours(Var variable, std::size_t enough);

  void set(Lit literal, ClauseId reason = kNoClause);
  /// Replaces the active clauses of `variable` by their resolvents.
  void resolve_over(Var variable);
  /// Unit propagation. Gives the clause that has become empty, if one has.
  [[nodiscard]] std::optional<ClauseId> propagate();
  /// Until the trail has this length.
  void undo(std::size_t length);

 private:
  static constexpr std::size_t kOpen = SIZE_MAX;
  /// Added to a clause's size for each reason that it has to be inactive.
  static constexpr std::uint64_t kInactive = std::uint64_t{1} << 32U;

  void add(const Clause& clause);
  [[nodiscard]] std::vector<Clause> active_clauses(Lit literal) const;
  [[nodiscard]] bool is_subsumed(const Clause& clause) const;

  Meter& meter_;
  std::vector<Clause> clauses_;
  /// By clause, its literals that are not false.
  std::vector<std::uint64_t> sizes_;
  /// By literal.
  std::vector<std::vector<ClauseId>> occurrences_;
  std::vector<Removal> trail_;
  std::vector<std::size_t> places_;
  /// Clauses that may be unit or empty.
  std::vector<ClauseId> pending_;
  std::vector<bool> seen_;
};

}  // namespace tracekc::classic
