#include "compiler/search/component_cache.hpp"

#include <algorithm>
#include <array>
#include <cstring>

namespace tracekc::search {
namespace {

unsigned char* put_varint(unsigned char* out, std::uint32_t value) {
  for (; value >= 0x80; value >>= 7U) *out++ = static_cast<unsigned char>(value | 0x80U);
  *out++ = static_cast<unsigned char>(value);
  return out;
}

}  // namespace

std::uint32_t ComponentCache::hash(Component component) const {
  constexpr std::uint64_t kOdd = 0x9E3779B97F4A7C15ULL;
  std::uint64_t state = 0;
  for (const Chunk& chunk : component) {
    const std::uint64_t place = (std::uint64_t{chunk.words} << 32U | chunk.word) * kOdd;
    state = (state ^ chunk.bits ^ place) * kOdd;
    state ^= state >> 32U;
  }
  const auto hash = static_cast<std::uint32_t>((state * kOdd) >> 32U);
  __builtin_prefetch(&table_[hash & (table_.size() - 1)]);
  return hash;
}

// The key is written past the arena's end, where `store` can leave it. Each chunk is its distance
// from the one before and then its bits or its length. No chunk starts with the padding byte 0.
std::span<const std::uint64_t> ComponentCache::pack(Component component) {
  arena_.reserve(arena_.size() + 2 * component.size() + 3);
  std::uint64_t* const key = arena_.end() + 1;
  auto* const start = reinterpret_cast<unsigned char*>(key);
  unsigned char* out = start;
  std::uint32_t next_word = 0;
  for (const Chunk& chunk : component) {
    const bool run = chunk.bits == kAllBits;
    out = put_varint(out, 2 * (chunk.word - next_word) + (run ? 1 : 2));
    if (run) {
      out = put_varint(out, chunk.words);
    } else {
      std::memcpy(out, &chunk.bits, sizeof(Bits));
      out += sizeof(Bits);
    }
    next_word = chunk.word + chunk.words;
  }
  std::memset(out, 0, sizeof(Bits));
  return {key, static_cast<std::size_t>(out - start + 7) / 8};
}

NodeId ComponentCache::find(Component component, std::uint32_t hash) {
  const std::size_t mask = table_.size() - 1;
  for (std::size_t at = hash & mask; table_[at].place != 0; at = (at + 1) & mask) {
    if (table_[at].hash != hash) continue;
    __builtin_prefetch(&arena_[table_[at].place]);
    const auto key = pack(component);
    Header& entry = header(table_[at].place);
    if (entry.key_words == key.size() &&
        std::equal(key.begin(), key.end(), &arena_[table_[at].place], std::equal_to())) {
      entry.found = 1;
      return entry.node;
    }
  }
  return kUnknown;
}

void ComponentCache::store(Component component, std::uint32_t hash, NodeId node) {
  if (4 * ++entries_ > 3 * table_.size()) {
    for (const Slot slot : std::exchange(table_, Buffer<Slot>(2 * table_.size(), {}))) {
      if (slot.place != 0) insert(slot);
    }
  }
  const auto key = pack(component);
  const std::size_t place = arena_.size() + 1;
  header(place) = {node, static_cast<std::uint32_t>(key.size()) & 0x7FFFFFFFU, 0};
  insert({hash, static_cast<std::uint32_t>(place)});
  arena_.resize(place + key.size());
}

void ComponentCache::insert(Slot slot) {
  const std::size_t mask = table_.size() - 1;
  std::size_t at = slot.hash & mask;
  while (table_[at].place != 0) at = (at + 1) & mask;
  table_[at] = slot;
}

std::size_t ComponentCache::evict() {
  Buffer<Slot> slots = std::move(table_);
  slots.erase_if([](Slot slot) { return slot.place == 0; });
  std::ranges::sort(slots, {}, &Slot::place);
  std::size_t cold_words = 0;
  for (const Slot slot : slots) {
    if (header(slot.place).found == 0) cold_words += header(slot.place).key_words + 1U;
  }
  const std::size_t to_drop = (arena_.size() + 1) / 2;
  // By whether an entry was found: the words of that kind still to drop.
  std::array<std::size_t, 2> owed = {std::min(to_drop, cold_words),
                                     to_drop - std::min(to_drop, cold_words)};
  const std::size_t entries_before = std::exchange(entries_, 0);
  std::uint32_t kept_words = 0;
  for (const Slot slot : slots) {
    Header& entry = header(slot.place);
    const std::uint32_t words = entry.key_words + 1U;
    if (std::size_t& debt = owed[entry.found]; debt > 0) {
      debt -= std::min<std::size_t>(debt, words);
      continue;
    }
    entry.found = 0;
    std::memmove(&arena_[kept_words], &entry, words * sizeof(std::uint64_t));
    slots[entries_++] = {slot.hash, kept_words + 1};
    kept_words += words;
  }
  arena_.resize(kept_words);
  arena_.shrink_to_fit();
  slots.resize(entries_);
  slots.shrink_to_fit();

  table_ = Buffer<Slot>(std::bit_ceil(2 * entries_ + 16), {});
  for (const Slot slot : slots) insert(slot);
  return entries_before - entries_;
}

}  // namespace tracekc::search
