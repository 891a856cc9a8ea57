#pragma once

#include <array>
#include <vector>

#include "circuit/base/real.hpp"
#include "circuit/circuit.hpp"
#include "query/detail/chances.hpp"

namespace tracekc::detail {

/// A probability in fixed point. Flows add up without rounding, so that what is left for the paths
/// that do not mention a variable can be found by subtraction.
template <std::size_t kLimbs>
class Flow {
 public:
  /// The bits after the point.
  static constexpr std::int64_t kBits = 64 * kLimbs - 1;

  [[nodiscard]] static Flow whole() { return from_bits(1, kBits); }
  /// `bits` · 2^`shift` in the last place, rounded down. It is at most the whole.
  [[nodiscard]] static Flow from_bits(std::uint64_t bits, std::int64_t shift) {
    Flow flow;
    if (shift <= -64) return flow;
    const auto at = static_cast<std::size_t>(shift + 64) / 64;
    const __uint128_t placed = __uint128_t{bits} << ((shift + 64) % 64);
    if (at > 0) flow.limbs_[at - 1] = static_cast<mp_limb_t>(placed);
    if (at < kLimbs) flow.limbs_[at] = static_cast<mp_limb_t>(placed >> 64U);
    return flow;
  }

  [[nodiscard]] Real probability() const {
    std::size_t top = kLimbs - 1;
    while (top > 1 && limbs_[top] == 0) --top;
    return Real::from_integer(pair(top - 1))
        .scaled(64 * static_cast<std::int64_t>(top - 1) - kBits);
  }

  Flow& operator+=(const Flow& other) {
    if constexpr (kLimbs == 2) {
      set_pair(pair(0) + other.pair(0));
    } else {
      mpn_add_n(limbs_.data(), limbs_.data(), other.limbs_.data(), kLimbs);
    }
    return *this;
  }
  Flow& operator-=(const Flow& other) {
    if constexpr (kLimbs == 2) {
      set_pair(pair(0) - other.pair(0));
    } else {
      mpn_sub_n(limbs_.data(), limbs_.data(), other.limbs_.data(), kLimbs);
    }
    return *this;
  }
  bool operator==(const Flow&) const = default;

 private:
  [[nodiscard]] __uint128_t pair(std::size_t low) const {
    return __uint128_t{limbs_[low + 1]} << 64U | limbs_[low];
  }
  void set_pair(__uint128_t bits) {
    limbs_ = {static_cast<mp_limb_t>(bits), static_cast<mp_limb_t>(bits >> 64U)};
  }

  std::array<mp_limb_t, kLimbs> limbs_{};
};

using ShortFlow = Flow<2>;
using LongFlow = Flow<8>;

/// The downward pass, for the two above. By literal code, up to the variable `last`: the
/// probability that a model is reached by a path that mentions the literal. `values` are the node
/// chances, and the root's is not 0. Rounding misdirects less than one in the last place at each
/// edge, and no path of chance 0 gets any flow.
template <class Fixed>
[[nodiscard]] std::vector<Fixed> literal_flows(const Circuit& dnnf, const Chances& chances,
                                               const Buffer<Real>& values, Var last,
                                               const Budget& budget);

}  // namespace tracekc::detail
