#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "circuit/base/buffer.hpp"
#include "circuit/base/literal.hpp"

namespace tracekc::sat {

/// Why a literal is true: no reason (a decision or a fact), a binary clause, or a long clause.
class Reason {
 public:
  constexpr Reason() = default;
  [[nodiscard]] static Reason binary(Lit other) { return Reason(other.code() << 1U | 1U); }
  [[nodiscard]] static Reason clause(std::uint32_t place) { return Reason(place << 1U); }

  [[nodiscard]] bool is_none() const { return code_ == 0; }
  [[nodiscard]] bool is_binary() const { return (code_ & 1U) != 0; }
  [[nodiscard]] bool is_clause() const { return !is_none() && !is_binary(); }
  /// The false literal of the binary clause.
  [[nodiscard]] Lit other() const { return Lit::from_code(code_ >> 1U); }
  [[nodiscard]] std::uint32_t place() const { return code_ >> 1U; }

 private:
  explicit Reason(std::uint32_t code) : code_(code) {}
  std::uint32_t code_ = 0;
};

/// The clauses, the current partial assignment, and unit propagation with two watched literals.
class Propagator {
 public:
  explicit Propagator(Var variables);

  /// Adds a clause of two or more distinct variables and watches its first two literals. A `glue`
  /// above 0 marks it as learnt: `reduce` may drop it. Returns it as a reason for its first
  /// literal.
  Reason add(std::span<const Lit> clause, std::uint32_t glue = 0);
  /// Takes out an original clause that `add` returned as `handle`. It must not be the reason of a
  /// literal.
  void remove(std::span<const Lit> clause, Reason handle);

  [[nodiscard]] Var variables() const { return static_cast<Var>(origins_.size() - 1); }
  [[nodiscard]] bool is_true(Lit literal) const { return values_[literal.code()] > 0; }
  [[nodiscard]] bool is_false(Lit literal) const { return values_[literal.code()] < 0; }
  [[nodiscard]] bool is_open(Lit literal) const { return values_[literal.code()] == 0; }
  [[nodiscard]] std::uint32_t level() const { return static_cast<std::uint32_t>(starts_.size()); }
  [[nodiscard]] std::uint32_t level(Var variable) const { return origins_[variable].level; }
  [[nodiscard]] Reason reason(Var variable) const { return origins_[variable].reason; }
  /// The true literals from the decision of `level` on; for level 0, all of them.
  [[nodiscard]] std::span<const Lit> trail(std::uint32_t level = 0) const {
    return {trail_.data() + (level == 0 ? 0 : starts_[level - 1]), trail_.data() + assigned_};
  }
  [[nodiscard]] std::span<const Lit> implications(Lit literal) const {
    return original_[literal.code()].implied;
  }

  void decide(Lit literal) {
    starts_.push_back(assigned_);
    assign(literal, Reason());
  }
  /// As `decide`, but its own binary clauses will not propagate. All before it must have.
  void decide_without_binaries(Lit literal) {
    decide(literal);
    ++propagated_binary_;
  }
  void assign(Lit literal, Reason reason) { record(literal, {level(), reason}); }
  /// Assigns a literal that the clauses imply on their own. Backtracking still undoes it.
  void assign_fact(Lit literal) { record(literal, {0, {}}); }
  /// False on a conflict, after which only `backtrack` may change the assignment.
  [[nodiscard]] bool propagate();
  /// The same, without the learnt clauses. They miss what is assigned at this level, so no deeper
  /// level may use them.
  [[nodiscard]] bool propagate_originals();
  void backtrack(std::uint32_t level);

  /// The clause that `propagate` found false.
  [[nodiscard]] std::span<const Lit> conflict() { return use(conflict_, conflict_literal_); }
  /// The clause behind `reason`, which implied `implied`. The span lasts until the next call.
  [[nodiscard]] std::span<const Lit> peek(Reason reason, Lit implied) {
    ticks_ += 2;
    if (reason.is_binary()) return binary_ = {implied, reason.other()};
    return {&arena_[reason.place()], header(reason.place()).size};
  }
  /// As `peek`, and the clause now counts as recently used.
  [[nodiscard]] std::span<const Lit> use(Reason reason, Lit implied) {
    if (reason.is_clause()) header(reason.place()).used = true;
    return peek(reason, implied);
  }

  [[nodiscard]] std::size_t num_learnt() const { return learnt_.size(); }
  /// Drops the less useful half of the long learnt clauses.
  void reduce();
  /// Calls `visit(clause)` on the long learnt clauses of at most this glue.
  template <class Visit>
  void each_learnt(std::uint32_t max_glue, Visit visit) const {
    for (const std::uint32_t place : learnt_) {
      if (header(place).glue <= max_glue) visit(std::span(&arena_[place], header(place).size));
    }
  }

  /// A measure of the work done, about a memory access each, that is the same on every machine.
  [[nodiscard]] std::uint64_t ticks() const { return ticks_; }

 private:
  struct Origin {
    std::uint32_t level;
    Reason reason;
  };
  struct Watch {
    /// Another literal of the clause: while it is true, the clause need not be looked at.
    Lit blocker;
    std::uint32_t place;
  };
  /// Lies in the arena just before the clause's literals.
  struct [[gnu::may_alias]] Header {
    std::uint32_t size;
    /// Where the last search for a new watch ended; resuming there keeps long clauses linear.
    std::uint32_t resume;
    std::uint16_t glue;
    bool used;
    bool dropped;
  };
  static constexpr std::uint32_t kHeaderWords = sizeof(Header) / sizeof(Lit);

  [[nodiscard]] Header& header(std::uint32_t place) {
    return *reinterpret_cast<Header*>(&arena_[place - kHeaderWords]);
  }
  [[nodiscard]] const Header& header(std::uint32_t place) const {
    return *reinterpret_cast<const Header*>(&arena_[place - kHeaderWords]);
  }
  void record(Lit literal, Origin origin) {
    values_[literal.code()] = 1;
    values_[(~literal).code()] = -1;
    origins_[literal.var()] = origin;
    trail_[assigned_++] = literal;
  }
  /// The clauses that a literal's truth may make unit.
  struct Triggers {
    /// By binary clauses.
    Buffer<Lit> implied;
    Buffer<Watch> watches;
  };

  bool propagate_binary(Lit literal, const Triggers& triggers);
  bool propagate_long(Lit literal, std::vector<Triggers>& all);
  template <bool WithLearnt>
  bool propagate_with();
  void watch(std::uint32_t place, std::vector<Triggers>& all);
  void collect_garbage();

  /// Not a character type, so that the compiler knows that stores to it change nothing else.
  std::vector<std::int16_t> values_;
  std::vector<Origin> origins_;
  std::vector<Lit> trail_;
  std::vector<std::size_t> starts_;
  std::size_t assigned_ = 0;
  std::size_t propagated_binary_ = 0;
  std::size_t propagated_long_ = 0;

  /// By literal.
  std::vector<Triggers> original_;
  std::vector<Triggers> derived_;
  /// All original clauses come before the first learnt one.
  Buffer<Lit> arena_;
  std::vector<std::uint32_t> learnt_;

  Reason conflict_;
  Lit conflict_literal_;
  std::array<Lit, 2> binary_;
  std::uint64_t ticks_ = 0;
};

}  // namespace tracekc::sat
