#pragma once

#include <cstdint>

namespace tracekc {

/// The numbers from `begin` up to, but without, `end`.
struct Range {
  std::uint32_t begin;
  std::uint32_t end;
};

/// Sets of numbers that share their parts.
class SetPool {
 public:
  /// Equal sets have equal values.
  using Set = std::uint64_t;

  [[nodiscard]] std::uint32_t size(Set set) const;
};

}  // namespace tracekc
