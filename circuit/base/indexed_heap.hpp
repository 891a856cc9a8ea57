#pragma once

#include <cstdint>
#include <vector>

namespace tracekc {

/// A priority queue of the numbers below a bound, whose keys can change. The least key is on top.
template <class Key>
class IndexedHeap {
 public:
  explicit IndexedHeap(std::size_t bound) : position_(bound, kAbsent) {}

  [[nodiscard]] bool empty() const { return entries_.empty(); }
  [[nodiscard]] bool contains(std::uint32_t item) const { return position_[item] != kAbsent; }

  /// Inserts `item`, or changes its key.
  void set(std::uint32_t item, Key key) {
    if (!contains(item)) {
      entries_.push_back({key, item});
      rise(entries_.size() - 1, {key, item});
    } else if (key < entries_[position_[item]].key) {
      rise(position_[item], {key, item});
    } else {
      sink(position_[item], {key, item});
    }
  }
  std::uint32_t pop() {
    const std::uint32_t top = entries_.front().item;
    const Entry last = entries_.back();
    entries_.pop_back();
    if (!entries_.empty()) sink(0, last);
    position_[top] = kAbsent;
    return top;
  }
  void clear() {
    for (const Entry& entry : entries_) position_[entry.item] = kAbsent;
    entries_.clear();
  }
  /// Multiplies every key by a positive factor.
  void scale(Key factor) {
    for (Entry& entry : entries_) entry.key *= factor;
  }

 private:
  static constexpr std::uint32_t kAbsent = UINT32_MAX;
  struct Entry {
    Key key;
    std::uint32_t item;
  };

  void place(std::size_t at, Entry entry) {
    entries_[at] = entry;
    position_[entry.item] = static_cast<std::uint32_t>(at);
  }
  void rise(std::size_t at, Entry entry) {
    for (; at > 0 && entry.key < entries_[(at - 1) / 2].key; at = (at - 1) / 2) {
      place(at, entries_[(at - 1) / 2]);
    }
    place(at, entry);
  }
  void sink(std::size_t at, Entry entry) {
    for (std::size_t child = 2 * at + 1; child < entries_.size(); child = 2 * at + 1) {
      if (child + 1 < entries_.size() && entries_[child + 1].key < entries_[child].key) ++child;
      if (!(entries_[child].key < entry.key)) break;
      place(at, entries_[child]);
      at = child;
    }
    place(at, entry);
  }

  std::vector<Entry> entries_;
  std::vector<std::uint32_t> position_;
};

}  // namespace tracekc
