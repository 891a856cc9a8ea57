#pragma once

#include <cstdint>

#include "circuit/circuit.hpp"
#include "query/detail/dyadic.hpp"
#include "query/detail/setting.hpp"

namespace tracekc::detail {

/// For each node of a d-DNNF, the share of the assignments to the unassumed variables that
/// satisfy it.
struct Shares {
  Buffer<Dyadic> of;
  DyadicArena arena;
  /// How many variables of the scope are not assumed.
  Var open = 0;
};

enum class Keep : std::uint8_t { Root, AllNodes };

/// The upward pass of an exact count. The assumptions must not contradict each other.
[[nodiscard]] Shares count_shares(const Circuit& dnnf, const Assumed& assumed, Keep keep,
                                  const Budget& budget);

}  // namespace tracekc::detail
