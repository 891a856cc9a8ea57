#pragma once

#include <cstdint>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

namespace tracekc::detail {

/// Lists of numbers by key, in one array.
class Groups {
 public:
  /// A key, and a member of its list.
  using Entry = std::pair<std::uint32_t, std::uint32_t>;

  Groups() = default;
  Groups(std::size_t keys, std::span<const Entry> entries)
      : starts_(keys + 2), members_(entries.size()) {
    for (const auto& [key, member] : entries) ++starts_[key + 2];
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    for (const auto& [key, member] : entries) members_[starts_[key + 1]++] = member;
  }

  /// Empty for a key beyond the last.
  std::span<const std::uint32_t> operator[](std::size_t key) const {
    if (key + 2 >= starts_.size()) return {};
    return {members_.data() + starts_[key], members_.data() + starts_[key + 1]};
  }

 private:
  std::vector<std::uint32_t> starts_;
  std::vector<std::uint32_t> members_;
};

}  // namespace tracekc::detail
