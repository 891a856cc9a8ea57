#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "compiler/database/instance.hpp"

namespace tracekc::db {

/// The rows that match an atom, sorted by its parameters in the order in which a plan binds them.
/// A search starts where the last one ended, so a plan that takes values in order reads it once.
class AtomIndex {
 public:
  struct Range {
    std::uint32_t begin = 0;
    std::uint32_t end = 0;

    [[nodiscard]] std::uint32_t size() const { return end - begin; }
    bool operator==(const Range&) const = default;
  };

  AtomIndex(const Instance& instance, const Atom& atom);

  /// The entries that agree with `values` on all the atom's parameters, or on all but the last.
  Range find(std::span<const ValueId> values) { return find(values, levels_.size()); }
  Range find_open(std::span<const ValueId> values) { return find(values, levels_.size() - 1); }
  /// Appends the values of the last parameter in a range from `find_open`, distinct and ascending.
  void append_values(Range range, std::vector<ValueId>& values) const;

  [[nodiscard]] std::uint32_t relation() const { return relation_; }
  [[nodiscard]] std::uint32_t row(std::uint32_t entry) const { return rows_[entry]; }

 private:
  struct Level {
    std::uint32_t parameter;
    std::vector<ValueId> column = {};
    /// The last search.
    Range within = {};
    ValueId value = 0;
    Range found = {};
  };

  Range find(std::span<const ValueId> values, std::size_t levels);

  std::uint32_t relation_;
  std::vector<std::uint32_t> rows_;
  std::vector<Level> levels_;
};

}  // namespace tracekc::db
