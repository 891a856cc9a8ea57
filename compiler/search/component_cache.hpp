#pragma once

#include <cstdint>
#include <vector>

#include "circuit/base/buffer.hpp"
#include "circuit/circuit.hpp"
#include "compiler/search/component.hpp"

namespace tracekc::search {

/// The circuits of finished components. A key is the whole component, packed into bytes; its hash
/// only finds the slot.
class ComponentCache {
 public:
  ComponentCache() : table_(1024, {}) {}

  static constexpr NodeId kUnknown = UINT32_MAX;

  /// What `find` and `store` need. It also starts to fetch the slot, so ask for it early.
  [[nodiscard]] std::uint32_t hash(Component component) const;
  /// The circuit of `component`, or kUnknown.
  [[nodiscard]] NodeId find(Component component, std::uint32_t hash);
  /// `component` must not be in the cache.
  void store(Component component, std::uint32_t hash, NodeId node);

  [[nodiscard]] std::size_t memory_bytes() const {
    return arena_.size() * sizeof(std::uint64_t) + table_.size() * sizeof(Slot);
  }
  /// Drops at least half of the bytes: the entries that were not found since the last eviction
  /// first, and the oldest first. Returns how many entries it dropped.
  std::size_t evict();

  /// `memory_bytes` must stay below this, since slots hold places in 32 bits.
  static constexpr std::size_t kMaxBytes = std::size_t{30} << 30U;

 private:
  struct Slot {
    std::uint32_t hash;
    /// Where the key starts in the arena; 0 in a free slot.
    std::uint32_t place;
  };
  /// The word of the arena before a key.
  struct [[gnu::may_alias]] Header {
    NodeId node;
    std::uint32_t key_words : 31;
    std::uint32_t found : 1;
  };

  std::span<const std::uint64_t> pack(Component component);
  Header& header(std::size_t place) { return *reinterpret_cast<Header*>(&arena_[place - 1]); }
  void insert(Slot slot);

  Buffer<Slot> table_;
  std::size_t entries_ = 0;
  Buffer<std::uint64_t> arena_;
};

}  // namespace tracekc::search
