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

std::uint32_t hash_of_key(std::span<const std::uint64_t> key) {
  constexpr std::uint64_t kOdd = 0x9E3779B97F4A7C15ULL;
  std::uint64_t hash = 0;
  for (const std::uint64_t word : key) {
    hash = (hash ^ word) * kOdd;
    hash ^= hash >> 32U;
  }
  return static_cast<std::uint32_t>((hash * kOdd) >> 32U);
}

}  // namespace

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

NodeId ComponentCache::find(Component component) {
  const auto key = pack(component);
  const std::uint32_t hash = hash_of_key(key);
  const std::size_t mask = table_.size() - 1;
  for (std::size_t at = hash & mask; table_[at].place != 0; at = (at + 1) & mask) {
    if (table_[at].hash != hash) continue;
    Header& entry = header(table_[at].place);
    if (entry.key_words == key.size() &&
        std::equal(key.begin(), key.end(), &arena_[table_[at].place])) {
      entry.found = 1;
      return entry.node;
    }
  }
  return kUnknown;
}

void ComponentCache::store(Component component, NodeId node) {
  if (4 * ++entries_ > 3 * table_.size()) {
    for (const Slot slot : std::exchange(table_, Buffer<Slot>(2 * table_.size(), {}))) {
      if (slot.place != 0) insert(slot);
    }
  }
  const auto key = pack(component);
  const std::size_t place = arena_.size() + 1;
  header(place) = {node, static_cast<std::uint32_t>(key.size()) & 0x7FFFFFFFU, 0};
  insert({hash_of_key(key), static_cast<std::uint32_t>(place)});
  arena_.resize(place + key.size());
}

void ComponentCache::insert(Slot slot) {
  const std::size_t mask = table_.size() - 1;
  std::size_t at = slot.hash & mask;
  while (table_[at].place != 0) at = (at + 1) & mask;
  table_[at] = slot;
}

std::size_t ComponentCache::evict() {
  const auto each_entry = [&](auto visit) {
    for (std::size_t place = 1; place < arena_.size();) {
      const Header entry = header(place);
      visit(place, entry);
      place += entry.key_words + 1;
    }
  };
  std::size_t cold_words = 0;
  each_entry(
      [&](std::size_t, Header entry) { cold_words += entry.found != 0 ? 0 : entry.key_words + 1; });
  const std::size_t to_drop = (arena_.size() + 1) / 2;
  std::array<std::size_t, 2> owed = {std::min(to_drop, cold_words),
                                     to_drop - std::min(to_drop, cold_words)};
  const std::size_t entries_before = std::exchange(entries_, 0);
  std::size_t kept = 0;
  each_entry([&](std::size_t place, Header entry) {
    const std::size_t words = entry.key_words + 1;
    if (std::size_t& debt = owed[entry.found]; debt > 0) {
      debt -= std::min(debt, words);
      return;
    }
    header(place).found = 0;
    std::memmove(&arena_[kept], &arena_[place - 1], words * sizeof(std::uint64_t));
    kept += words;
    ++entries_;
  });
  arena_.resize(kept);
  arena_.shrink_to_fit();

  table_ = {};
  table_ = Buffer<Slot>(std::bit_ceil(2 * entries_ + 16), {});
  each_entry([&](std::size_t place, Header entry) {
    insert({hash_of_key({&arena_[place], entry.key_words}), static_cast<std::uint32_t>(place)});
  });
  return entries_before - entries_;
}

}  // namespace tracekc::search
