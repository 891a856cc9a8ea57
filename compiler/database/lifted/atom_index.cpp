#include "compiler/database/lifted/atom_index.hpp"

namespace tracekc::db {
namespace {

/// The first position from `begin` to `end` with at least `value`, in time logarithmic in how far
/// that is.
std::uint32_t gallop(const std::vector<ValueId>& column, std::uint32_t begin, std::uint32_t end,
                     ValueId value) {
  std::uint32_t stride = 1;
  for (; stride <= end - begin && column[begin + stride - 1] < value; stride *= 2) begin += stride;
  const ValueId* const first = column.data() + begin;
  return begin +
         static_cast<std::uint32_t>(
             std::lower_bound(first, first + std::min(stride - 1, end - begin), value) - first);
}

}  // namespace

AtomIndex::AtomIndex(const Instance& instance, const Atom& atom)
    : relation_(atom.relation), rows_(instance.matching_rows(atom)) {
  const Relation& table = instance.relation(relation_);
  const std::vector<Term> parameters = terms_of({&atom, 1}, Term::Role::Parameter);
  const auto reader = [&](Term parameter) {
    return [&table, at = position_of(atom, parameter)](std::uint32_t row) {
      return table.tuple(row)[at];
    };
  };
  // Stable counting sorts, the last parameter first.
  for (std::size_t level = parameters.size(); level-- > 0;) {
    const auto value_in = reader(parameters[level]);
    if (std::ranges::is_sorted(rows_, {}, value_in)) continue;
    const std::size_t count = value_in(std::ranges::max(rows_, {}, value_in)) + std::size_t{1};
    const auto sorted = Rows<std::uint32_t>::gather(count, [&](auto put) {
      for (const std::uint32_t row : rows_) put(value_in(row), row);
    });
    std::copy_n(sorted[0].data(), rows_.size(), rows_.begin());
  }
  for (const Term parameter : parameters) {
    levels_.push_back({parameter.index, std::vector<ValueId>(rows_.size())});
    std::ranges::transform(rows_, levels_.back().column.begin(), reader(parameter));
  }
}

AtomIndex::Range AtomIndex::find(std::span<const ValueId> values, std::size_t levels) {
  Range range{0, static_cast<std::uint32_t>(rows_.size())};
  for (Level& level : std::span(levels_).first(levels)) {
    const ValueId value = values[level.parameter];
    if (level.within != range || level.value != value) {
      const bool onward = level.within == range && level.value < value;
      const std::uint32_t begin =
          gallop(level.column, onward ? level.found.end : range.begin, range.end, value);
      level.within = range;
      level.value = value;
      level.found = {begin, gallop(level.column, begin, range.end, value + 1)};
    }
    range = level.found;
  }
  return range;
}

void AtomIndex::append_values(Range range, std::vector<ValueId>& values) const {
  const std::vector<ValueId>& column = levels_.back().column;
  for (std::uint32_t at = range.begin; at < range.end;) {
    values.push_back(column[at]);
    at = gallop(column, at + 1, range.end, column[at] + 1);
  }
}

}  // namespace tracekc::db
