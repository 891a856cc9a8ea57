#pragma once

#include <cstddef>
#include <numeric>
#include <span>
#include <vector>

namespace tracekc {

/// Lists of values, stored one after the other in a single array.
template <class T>
class Rows {
 public:
  /// Sorts values into `count` rows. `visit(put)` is called twice, and must both times call
  /// `put(row, value)` for each value.
  template <class Visit>
  [[nodiscard]] static Rows gather(std::size_t count, Visit visit) {
    Rows rows;
    rows.starts_.assign(count + 2, 0);
    visit([&](std::size_t row, const T& /*value*/) { ++rows.starts_[row + 2]; });
    std::partial_sum(rows.starts_.begin(), rows.starts_.end(), rows.starts_.begin());
    rows.values_.resize(rows.starts_.back());
    visit([&](std::size_t row, const T& value) { rows.values_[rows.starts_[row + 1]++] = value; });
    rows.starts_.pop_back();
    return rows;
  }

  void add(std::span<const T> row) {
    values_.insert(values_.end(), row.begin(), row.end());
    starts_.push_back(values_.size());
  }

  [[nodiscard]] std::size_t size() const { return starts_.size() - 1; }
  [[nodiscard]] std::size_t num_values() const { return values_.size(); }
  std::span<const T> operator[](std::size_t row) const {
    return {values_.data() + starts_[row], values_.data() + starts_[row + 1]};
  }

 private:
  std::vector<T> values_;
  std::vector<std::size_t> starts_ = {0};
};

}  // namespace tracekc
