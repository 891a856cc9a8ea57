#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "circuit/base/intern_table.hpp"

namespace tracekc::db {

/// A value of a table, as its number in the database's dictionary.
using ValueId = std::uint32_t;

/// Numbers distinct lists of `width` values 0, 1, 2… as they come.
class KeySet {
 public:
  explicit KeySet(std::size_t width) : width_(width) {}

  std::uint32_t add(std::span<const ValueId> key) {
    std::uint64_t hash = 1;
    for (const ValueId value : key) hash = stirred(hash, value);
    const std::uint32_t number = table_.find_or_add(
        hash, [&](std::uint32_t known) { return std::ranges::equal((*this)[known], key); });
    if (number == size_) {
      values_.insert(values_.end(), key.begin(), key.end());
      ++size_;
    }
    return number;
  }

  [[nodiscard]] std::uint32_t size() const { return size_; }
  std::span<const ValueId> operator[](std::uint32_t number) const {
    return {values_.data() + number * width_, width_};
  }
  /// All the keys, one after the other.
  [[nodiscard]] std::vector<ValueId> values() && { return std::move(values_); }

 private:
  std::size_t width_;
  std::uint32_t size_ = 0;
  std::vector<ValueId> values_;
  InternTable table_;
};

}  // namespace tracekc::db
