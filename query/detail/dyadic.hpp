#pragma once

#include <gmpxx.h>

#include <bit>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "circuit/base/buffer.hpp"

namespace tracekc::detail {

/// The share of all assignments that satisfy a node: an odd number, or 0, over 2^`halvings`.
/// Counting in shares needs no smoothing, and keeps the powers of two out of the big numbers.
struct Dyadic {
  /// The numerator; where `limbs` is not 0, its place in a DyadicArena.
  std::uint64_t word = 0;
  std::uint32_t limbs = 0;
  std::int32_t halvings = 0;

  [[nodiscard]] static Dyadic power_of_half(std::int32_t halvings) { return {1, 0, halvings}; }
  [[nodiscard]] bool is_zero() const { return word == 0 && limbs == 0; }
  [[nodiscard]] Dyadic halved(std::int32_t times) const { return {word, limbs, halvings + times}; }
};

/// Arithmetic on Dyadics. Numerators beyond one word lie end to end in one array.
class DyadicArena {
 public:
  Dyadic add(Dyadic a, Dyadic b) {
    if (a.is_zero()) return b;
    if (b.is_zero()) return a;
    if (a.halvings < b.halvings) std::swap(a, b);
    const auto shift = static_cast<std::uint32_t>(a.halvings - b.halvings);
    if ((a.limbs | b.limbs) == 0 && shift <= static_cast<std::uint32_t>(std::countl_zero(b.word))) {
      std::uint64_t sum = 0;
      if (!__builtin_add_overflow(a.word, b.word << shift, &sum)) {
        const int zeros = std::countr_zero(sum);
        return {sum >> zeros, 0, a.halvings - zeros};
      }
    }
    return add_long(a, b, shift);
  }

  Dyadic multiply(Dyadic a, Dyadic b) {
    std::uint64_t product = 0;
    if ((a.limbs | b.limbs) == 0 && !__builtin_mul_overflow(a.word, b.word, &product)) {
      return {product, 0, a.halvings + b.halvings};
    }
    return multiply_long(a, b);
  }

  /// The product of `factors`, at least one, which are overwritten.
  Dyadic multiply_all(std::span<Dyadic> factors);

  /// A copy here of a number that lies in `other`.
  Dyadic adopt(const DyadicArena& other, Dyadic value);

  /// The limbs of the numerator, least first. They last until the next operation, and as `value`.
  [[nodiscard]] std::span<const mp_limb_t> numerator(const Dyadic& value) const {
    if (value.limbs == 0) return {&value.word, 1};
    return {limbs_.data() + value.word, value.limbs};
  }
  [[nodiscard]] bool exceeds_one(Dyadic value) const;
  /// `value` · 2^`variables`, which must be whole.
  [[nodiscard]] mpz_class count(Dyadic value, std::uint32_t variables) const;

  /// In limbs.
  [[nodiscard]] std::size_t size() const { return limbs_.size(); }
  /// Forgets the numbers made since `size()` gave `mark`.
  void truncate(std::size_t mark) { limbs_.resize(mark); }

 private:
  Dyadic add_long(Dyadic a, Dyadic b, std::uint32_t shift);
  Dyadic multiply_long(Dyadic a, Dyadic b);
  Dyadic keep(std::size_t start, std::size_t limbs, std::int32_t halvings);

  Buffer<mp_limb_t> limbs_;
};

}  // namespace tracekc::detail
