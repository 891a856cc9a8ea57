#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "circuit/base/buffer.hpp"
#include "circuit/base/intern_table.hpp"

namespace tracekc {

/// The numbers from `begin` up to, but without, `end`.
struct Range {
  std::uint32_t begin;
  std::uint32_t end;
};

/// Sets of numbers below 2^28 that share their parts. A range is held in the Set itself; anything
/// else is a hash-consed binary trie with bitmaps as leaves. So a set that differs from an earlier
/// one in a few numbers costs logarithmic time and space, however scattered it is.
class SetPool {
 public:
  /// Equal sets have equal values.
  using Set = std::uint64_t;
  static constexpr Set kEmpty = 0;

  /// For the numbers below `limit`.
  explicit SetPool(std::uint32_t limit);

  [[nodiscard]] static Set single(std::uint32_t number) { return range(number, number + 1); }
  [[nodiscard]] static bool is_single(Set set) { return high_half(set) + 1 == low_half(set); }

  [[nodiscard]] std::uint32_t size(Set set) const {
    if (is_range(set)) return low_half(set) - high_half(set);
    return is_leaf(set) ? leaf_sizes_[index(set)] : branches_[index(set)].size;
  }
  [[nodiscard]] bool contains(Set set, std::uint32_t number) const;
  [[nodiscard]] Set unite(Set a, Set b);
  /// Appends the numbers of `a` that are not in `b`, as ascending ranges.
  void subtract(Set a, Set b, std::vector<Range>& ranges) const;

  /// Sets the one number of `set` aside, which is much cheaper than `unite`.
  void stage(Set set) {
    const std::uint32_t number = high_half(set);
    const std::uint32_t block = number / kBlock;
    if (is_staged_[block] == 0) {
      is_staged_[block] = 1;
      staged_blocks_.push_back(block);
    }
    staged_[block][number % kBlock / 64] |= std::uint64_t{1} << (number % 64);
  }
  /// `set` with the numbers that were set aside since the last call.
  [[nodiscard]] Set unite_staged(Set set);

 private:
  static constexpr std::uint32_t kBlock = 512;
  using Bitmap = std::array<std::uint64_t, kBlock / 64>;
  struct Branch {
    Set left;
    Set right;
    std::uint32_t size;
  };
  struct Union {
    Set a;
    Set b;
    Set result;
  };
  /// The numbers that a trie node may hold: `kBlock << level` of them, from a multiple of that.
  struct Cell {
    std::uint32_t base;
    std::uint32_t level;

    Cell(std::uint32_t first, std::uint32_t last);
    [[nodiscard]] std::uint32_t middle() const { return base + (kBlock / 2 << level); }
  };

  // A range has its begin in the high half of a Set, and its end in the low half. A trie node has
  // kInPool, its cell's base and its level in the high half, and its index in the low half.
  static constexpr std::uint32_t kInPool = 1U << 31U;
  static std::uint32_t high_half(Set set) { return static_cast<std::uint32_t>(set >> 32U); }
  static std::uint32_t low_half(Set set) { return static_cast<std::uint32_t>(set); }
  static Set range(std::uint32_t begin, std::uint32_t end) { return Set{begin} << 32U | end; }
  static Set in_pool(Cell cell, std::uint32_t index) {
    return range(kInPool | cell.base | cell.level, index);
  }
  static bool is_range(Set set) { return high_half(set) < kInPool; }
  static bool is_leaf(Set set) { return high_half(set) % kBlock == 0; }
  static std::uint32_t index(Set set) { return low_half(set); }
  /// Bounds on the numbers in a set that is not empty.
  static std::uint32_t first(Set set);
  static std::uint32_t last(Set set);

  [[nodiscard]] std::pair<Set, Set> split(Set set, std::uint32_t middle) const;
  void add_to(Bitmap& bitmap, Set set) const;
  Set leaf(Cell cell, const Bitmap& bitmap);
  Set join(Cell cell, Set left, Set right);
  Set unite_blocks(Set set, std::span<const std::uint32_t> blocks);

  Buffer<Bitmap> leaves_;
  Buffer<std::uint16_t> leaf_sizes_;
  Buffer<Branch> branches_;
  InternTable leaf_table_;
  InternTable branch_table_;
  /// Recent results, by the hash of their operands.
  std::vector<Union> unions_;

  std::vector<Bitmap> staged_;
  std::vector<std::uint32_t> is_staged_;
  std::vector<std::uint32_t> staged_blocks_;
};

}  // namespace tracekc
