#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "circuit/base/budget.hpp"
#include "circuit/base/error.hpp"

namespace tracekc::classic {

/// Counted work. Each algorithm fills in the fields that its `Algorithm::statistics` names.
struct Statistics {
  /// The unit of time: values tried, table entries computed and pairs of clauses resolved.
  std::uint64_t steps = 0;
  /// An estimate of the most that stacks, caches, tables and clauses held at once.
  std::uint64_t peak_bytes = 0;
  /// How often a variable was branched on.
  std::uint64_t nodes = 0;
  std::uint64_t dead_ends = 0;
  /// Decisions that were undone without trying their other value.
  std::uint64_t backjumps = 0;
  std::uint64_t cache_hits = 0;
  /// The most at once.
  std::uint64_t cache_entries = 0;
  /// The most at once, in messages or in the relations of cliques.
  std::uint64_t table_entries = 0;
  /// The induced width of the order.
  std::uint64_t width = 0;
  /// The most variables that a search has set at once.
  std::uint64_t height = 0;
  /// The most variables that were conditioned on at once.
  std::uint64_t cutset = 0;
  std::uint64_t largest_cluster = 0;
  /// Resolvents that were kept: neither tautologies, nor subsumed, nor beyond the bound.
  std::uint64_t new_clauses = 0;
  std::uint64_t longest_clause = 0;
  std::uint64_t resolved_variables = 0;
  /// Of the formula along the order, and of its directional extension.
  std::uint64_t diversity = 0;
  std::uint64_t induced_diversity = 0;
};

inline void keep_largest(std::uint64_t& peak, std::uint64_t now) { peak = std::max(peak, now); }

class StepLimitReached : public LimitReached {
 public:
  using LimitReached::LimitReached;
};

/// Counts the work of one run and holds it to its limits. The counts outlast a LimitReached.
/// A copy holds work to the same limits, and leaves it out of the run's counts.
class Meter {
 public:
  explicit Meter(const Budget& budget = {}, std::uint64_t max_steps = UINT64_MAX);

  [[nodiscard]] const Budget& budget() const { return budget_; }
  void step() {
    ++counts.steps;
    if (counts.steps > max_steps_ || counts.steps % 64 == 0) check();
  }
  /// Books work that is about to be done elsewhere.
  void step(double steps);
  void hold(std::size_t bytes) {
    held_ += bytes;
    if (held_ > counts.peak_bytes) grow();
  }
  void release(std::size_t bytes) { held_ -= bytes; }

  Statistics counts;

 private:
  void check() const;
  void grow();

  Budget budget_;
  std::uint64_t max_steps_;
  std::size_t max_bytes_;
  std::size_t held_ = 0;
};

}  // namespace tracekc::classic
