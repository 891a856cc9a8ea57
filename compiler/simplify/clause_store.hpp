#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "circuit/base/buffer.hpp"
#include "compiler/formula/cnf.hpp"

namespace tracekc::simplify {

/// Sorted clauses that can be added, removed and shortened, with the occurrences of each literal.
class ClauseStore {
 public:
  using Id = std::uint32_t;

  ClauseStore(Var variables, const LiteralLists& clauses);

  Id add(std::span<const Lit> clause);
  void remove(Id id) { entries_[id].removed = true; }
  /// Uses the clause `id` to remove the clauses that it subsumes and to shorten those that it
  /// resolves with to a subset, and so on with each clause that was shortened.
  void subsume_with(Id id);

  [[nodiscard]] Id size() const { return static_cast<Id>(entries_.size()); }
  /// Lasts until the next `add`.
  std::span<const Lit> operator[](Id id) const {
    return {literals_.data() + entries_[id].first, entries_[id].size};
  }
  /// The clauses that hold `literal` now. Lasts until the next change.
  [[nodiscard]] std::span<const Id> containing(Lit literal);
  /// At least as many as `containing` gives.
  [[nodiscard]] std::size_t occurrences(Lit literal) const {
    return occurrences_[literal.code()].size();
  }
  /// The clauses that were not removed.
  [[nodiscard]] LiteralLists remaining() const;
  [[nodiscard]] std::uint64_t ticks() const { return ticks_; }

 private:
  struct Entry {
    /// One bit for each variable, modulo 64: a quick way to rule out a subset.
    std::uint64_t signature;
    std::size_t first;
    std::uint32_t size;
    bool removed;
  };

  void try_to_subsume(Id small, Id large);
  void shorten(Id id, Lit literal);

  std::vector<Entry> entries_;
  std::vector<Lit> literals_;
  /// May still list removed clauses.
  std::vector<Buffer<Id>> occurrences_;
  std::vector<Id> to_use_;
  std::vector<Id> candidates_;
  std::uint64_t ticks_ = 0;
};

}  // namespace tracekc::simplify
