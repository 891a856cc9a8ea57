#pragma once

#include <gmpxx.h>

#include <string>
#include <unordered_map>
#include <utility>

#include "compiler/classic/meter.hpp"

namespace tracekc::classic {

/// Describes a subproblem exactly.
using Key = std::u32string;

template <class Value>
std::size_t heap_bytes(const Value& /*value*/) {
  return 0;
}
inline std::size_t heap_bytes(const mpz_class& value) {
  return sizeof(mp_limb_t) * (2 + mpz_size(value.get_mpz_t()));
}

/// The values of solved subproblems, with their hits and space on a meter.
template <class Value>
class Cache {
 public:
  explicit Cache(Meter& meter) : meter_(meter) {}

  [[nodiscard]] const Value* find(const Key& key) {
    const auto found = entries_.find(key);
    if (found == entries_.end()) return nullptr;
    ++meter_.counts.cache_hits;
    return &found->second;
  }
  /// `key` is new. The copy that is returned lasts until it is removed.
  const Key& add(const Key& key, const Value& value) {
    meter_.hold(bytes_of(key, value));
    keep_largest(meter_.counts.cache_entries, entries_.size() + 1);
    return entries_.emplace(key, value).first->first;
  }
  void remove(const Key& key) {
    const auto found = entries_.find(key);
    meter_.release(bytes_of(key, found->second));
    entries_.erase(found);
  }

 private:
  static std::size_t bytes_of(const Key& key, const Value& value) {
    constexpr std::size_t kLinks = 4 * sizeof(void*);
    return kLinks + sizeof(Key) + sizeof(Value) + key.size() * sizeof(char32_t) + heap_bytes(value);
  }

  Meter& meter_;
  std::unordered_map<Key, Value> entries_;
};

}  // namespace tracekc::classic
