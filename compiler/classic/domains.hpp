#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "circuit/base/rows.hpp"
#include "compiler/classic/assignment.hpp"

namespace tracekc::classic {

/// How far a search looks ahead. The constraints are the zeros of the tables.
enum class Lookahead : std::uint8_t {
  /// AO-C: a constraint is checked once all its variables are set.
  None,
  /// AO-FC: it also removes states of its last open variable.
  Forward,
  /// AO-RFC: it also fails as soon as none of its tuples is left.
  Relational,
  /// Maintains arc consistency, which on clauses is unit propagation.
  Arc,
};

/// By factor, whether it rules anything out.
[[nodiscard]] std::vector<bool> has_zeros(const Network& network);

/// An assignment, and the states that it leaves to the other variables.
/// Propagation spreads through open variables only, so it stays within the subproblem that a
/// search is in. What it removes there follows from the context, and cached values stay right.
class Domains {
 public:
  Domains(const Network& network, Lookahead lookahead);

  [[nodiscard]] const Assignment& assignment() const { return assignment_; }
  [[nodiscard]] bool allows(VariableId variable, State state) const {
    return removed_[offsets_[variable] + state] == 0;
  }
  [[nodiscard]] State states_left(VariableId variable) const { return left_[variable]; }

  /// Gives the factors that now have all their variables set.
  std::span<const std::uint32_t> assign(VariableId variable, State state);
  /// Undoes the last `assign`, and what was propagated from it.
  void retract(VariableId variable);
  /// Looks ahead from a variable that was just set, or from all constraints. False is a dead end.
  [[nodiscard]] bool propagate(VariableId variable);
  [[nodiscard]] bool propagate_all();

 private:
  void enqueue(std::uint32_t factor);
  bool drain();
  bool revise(std::uint32_t index);

  const Network& network_;
  Lookahead lookahead_;
  Rows<std::uint32_t> factors_of_;
  std::vector<bool> hard_;
  std::vector<std::uint32_t> offsets_;
  Assignment assignment_;
  /// By factor, how many of its variables are open.
  std::vector<std::uint32_t> open_;
  std::vector<std::uint32_t> completed_;

  std::vector<std::uint8_t> removed_;
  std::vector<std::uint8_t> supported_;
  std::vector<State> left_;
  std::vector<Observation> removals_;
  /// The length of `removals_` at each `assign`.
  std::vector<std::size_t> marks_;
  std::vector<std::uint32_t> queue_;
  std::vector<bool> queued_;
};

}  // namespace tracekc::classic
