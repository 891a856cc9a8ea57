#include "circuit/set_pool.hpp"

#include <algorithm>
#include <bit>

// The recursions here follow the trie, which has at most 20 levels.
// NOLINTBEGIN(misc-no-recursion)

namespace tracekc {
namespace {

void append_range(std::vector<Range>& ranges, std::uint32_t begin, std::uint32_t end) {
  if (begin >= end) return;
  if (!ranges.empty() && ranges.back().end == begin) {
    ranges.back().end = end;
  } else {
    ranges.push_back({begin, end});
  }
}

}  // namespace

SetPool::SetPool(std::uint32_t limit)
    : unions_(std::bit_ceil(std::clamp<std::size_t>(8 * std::size_t{limit}, 16, 8192))),
      staged_(limit / kBlock + 1),
      is_staged_(staged_.size()) {}

SetPool::Cell::Cell(std::uint32_t first, std::uint32_t last)
    : base(first), level(static_cast<std::uint32_t>(std::bit_width((first ^ last) / kBlock))) {
  base &= ~((kBlock << level) - 1);
}

std::uint32_t SetPool::first(Set set) {
  return is_range(set) ? high_half(set) : (high_half(set) - kInPool) / kBlock * kBlock;
}

std::uint32_t SetPool::last(Set set) {
  return (is_range(set) ? low_half(set) : first(set) + (kBlock << high_half(set) % kBlock)) - 1;
}

/// `middle` is that of a cell that holds `set`.
std::pair<SetPool::Set, SetPool::Set> SetPool::split(Set set, std::uint32_t middle) const {
  if (set == kEmpty || last(set) < middle) return {set, kEmpty};
  if (first(set) >= middle) return {kEmpty, set};
  if (is_range(set)) return {range(first(set), middle), range(middle, low_half(set))};
  return {branches_[index(set)].left, branches_[index(set)].right};
}

/// `set` lies within one block.
void SetPool::add_to(Bitmap& bitmap, Set set) const {
  if (set == kEmpty) return;
  if (!is_range(set)) {
    const Bitmap other = leaves_[index(set)];
    for (std::size_t word = 0; word < bitmap.size(); ++word) bitmap[word] |= other[word];
    return;
  }
  const std::uint32_t from = first(set) % kBlock;
  const std::uint32_t to = last(set) % kBlock;
  std::uint64_t mask = ~std::uint64_t{0} << (from % 64);
  for (std::uint32_t word = from / 64; word < to / 64; ++word) {
    bitmap[word] |= std::exchange(mask, ~std::uint64_t{0});
  }
  bitmap[to / 64] |= mask & ~std::uint64_t{0} >> (63 - to % 64);
}

SetPool::Set SetPool::leaf(Cell cell, const Bitmap& bitmap) {
  std::uint64_t hash = 0;
  std::uint64_t carry = 0;
  std::uint32_t runs = 0;  // exact up to 1
  for (const std::uint64_t word : bitmap) {
    const std::uint64_t starts = word & ~(word << 1U | carry);
    runs += (starts != 0 ? 1 : 0) + ((starts & (starts - 1)) != 0 ? 1 : 0);
    carry = word >> 63U;
    hash = stirred(hash, word);
  }
  if (runs == 1) {
    std::uint32_t low = 0;
    std::uint32_t high = kBlock / 64 - 1;
    while (bitmap[low] == 0) ++low;
    while (bitmap[high] == 0) --high;
    return range(cell.base + 64 * low + std::countr_zero(bitmap[low]),
                 cell.base + 64 * high + 64 - std::countl_zero(bitmap[high]));
  }
  const std::uint32_t found =
      leaf_table_.find_or_add(hash, [&](std::uint32_t at) { return leaves_[at] == bitmap; });
  if (found == leaves_.size()) {
    int count = 0;
    for (const std::uint64_t word : bitmap) count += word == 0 ? 0 : std::popcount(word);
    leaves_.push_back(bitmap);
    leaf_sizes_.push_back(static_cast<std::uint16_t>(count));
  }
  return in_pool(cell, found);
}

SetPool::Set SetPool::join(Cell cell, Set left, Set right) {
  if (left == kEmpty || right == kEmpty) return left | right;
  if (is_range(left) && is_range(right) && low_half(left) == high_half(right)) {
    return range(high_half(left), low_half(right));
  }
  const std::uint32_t found = branch_table_.find_or_add(
      stirred(stirred(0, left), right),
      [&](std::uint32_t at) { return branches_[at].left == left && branches_[at].right == right; });
  if (found == branches_.size()) branches_.push_back({left, right, size(left) + size(right)});
  return in_pool(cell, found);
}

bool SetPool::contains(Set set, std::uint32_t number) const {
  while (set != kEmpty && first(set) <= number && number <= last(set)) {
    if (is_range(set)) return true;
    if (is_leaf(set)) return (leaves_[index(set)][number % kBlock / 64] >> (number % 64) & 1U) != 0;
    const Branch& branch = branches_[index(set)];
    set = number < Cell(first(set), last(set)).middle() ? branch.left : branch.right;
  }
  return false;
}

SetPool::Set SetPool::unite(Set a, Set b) {
  if (a > b) std::swap(a, b);
  if (a == kEmpty || a == b) return b;
  if (is_range(b) && high_half(b) <= low_half(a)) {
    return range(high_half(a), std::max(low_half(a), low_half(b)));
  }
  Union& recent = unions_[high_half(stirred(stirred(0, a), b)) & (unions_.size() - 1)];
  if (recent.a == a && recent.b == b) return recent.result;

  const Cell cell(std::min(first(a), first(b)), std::max(last(a), last(b)));
  Set result = kEmpty;
  if (cell.level == 0) {
    Bitmap bitmap{};
    add_to(bitmap, a);
    add_to(bitmap, b);
    result = leaf(cell, bitmap);
  } else {
    const auto [a_left, a_right] = split(a, cell.middle());
    const auto [b_left, b_right] = split(b, cell.middle());
    const Set left = unite(a_left, b_left);
    result = join(cell, left, unite(a_right, b_right));
  }
  recent = {a, b, result};
  return result;
}

SetPool::Set SetPool::unite_staged(Set set) {
  if (staged_blocks_.size() > 1) std::ranges::sort(staged_blocks_);
  set = unite_blocks(set, staged_blocks_);
  staged_blocks_.clear();
  return set;
}

SetPool::Set SetPool::unite_blocks(Set set, std::span<const std::uint32_t> blocks) {
  if (blocks.empty()) return set;
  const std::uint32_t low = blocks.front() * kBlock;
  const std::uint32_t high = blocks.back() * kBlock;
  const Cell cell =
      set == kEmpty ? Cell(low, high) : Cell(std::min(low, first(set)), std::max(high, last(set)));
  if (cell.level == 0) {
    Bitmap bitmap = std::exchange(staged_[blocks.front()], {});
    is_staged_[blocks.front()] = 0;
    add_to(bitmap, set);
    return leaf(cell, bitmap);
  }
  const auto [left, right] = split(set, cell.middle());
  const auto cut = std::ranges::lower_bound(blocks, cell.middle() / kBlock);
  const Set new_left = unite_blocks(left, {blocks.begin(), cut});
  return join(cell, new_left, unite_blocks(right, {cut, blocks.end()}));
}

void SetPool::subtract(Set a, Set b, std::vector<Range>& ranges) const {
  if (a == kEmpty || a == b) return;
  if (is_range(a) && is_range(b)) {
    append_range(ranges, high_half(a), std::min(low_half(a), high_half(b)));
    append_range(ranges, std::max(high_half(a), low_half(b)), low_half(a));
    return;
  }
  const Cell cell = b == kEmpty ? Cell(first(a), last(a))
                                : Cell(std::min(first(a), first(b)), std::max(last(a), last(b)));
  if (cell.level > 0) {
    const auto [a_left, a_right] = split(a, cell.middle());
    const auto [b_left, b_right] = split(b, cell.middle());
    subtract(a_left, b_left, ranges);
    subtract(a_right, b_right, ranges);
    return;
  }
  Bitmap kept{};
  Bitmap dropped{};
  add_to(kept, a);
  add_to(dropped, b);
  for (std::uint32_t word = 0; word < kept.size(); ++word) {
    for (std::uint64_t bits = kept[word] & ~dropped[word]; bits != 0;) {
      const int skipped = std::countr_zero(bits);
      const std::uint32_t begin = cell.base + 64 * word + skipped;
      append_range(ranges, begin, begin + std::countr_one(bits >> skipped));
      bits &= bits + (std::uint64_t{1} << skipped);
    }
  }
}

}  // namespace tracekc

// NOLINTEND(misc-no-recursion)
