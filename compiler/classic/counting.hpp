#pragma once

#include <cstdint>

#include "compiler/classic/meter.hpp"
#include "compiler/classic/residual.hpp"
#include "compiler/classic/solution.hpp"

namespace tracekc::classic {

enum class Caching : std::uint8_t {
  None,
  Keep,
  /// Once a component is solved, the components that it was split into leave the cache.
  Forget,
};

/// All that sets the variants of #DPLL apart.
struct Scheme {
  bool decompose = false;
  /// The next variable may come from any unsolved component, not just from the newest.
  bool interleave = false;
  Caching caching = Caching::None;
};

inline constexpr Scheme kDpll{};
inline constexpr Scheme kDpllSimpleCache{.caching = Caching::Keep};
inline constexpr Scheme kDdp{.decompose = true};
inline constexpr Scheme kDpllCache{.decompose = true, .interleave = true, .caching = Caching::Keep};
inline constexpr Scheme kDpllSpace{
    .decompose = true, .interleave = true, .caching = Caching::Forget};

/// The count of `cnf` over all its variables. A weighted count is exact until it is rounded to a
/// Real at the end. With `trace`, the solution has the circuit that the search went through.
[[nodiscard]] Solution count_by_dpll(const Cnf& cnf, Scheme scheme, const Branching& branching,
                                     bool trace, Meter& meter);

}  // namespace tracekc::classic
