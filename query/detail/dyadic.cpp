#include "query/detail/dyadic.hpp"

#include <algorithm>

#include "query/detail/setting.hpp"

namespace tracekc::detail {

// Makes a number of the limbs just written at the end of the arena, which are not all 0.
Dyadic DyadicArena::keep(std::size_t start, std::size_t limbs, std::int32_t halvings) {
  while (limbs_[start + limbs - 1] == 0) --limbs;
  if (limbs == 1) {
    const std::uint64_t word = limbs_[start];
    limbs_.resize(start);
    return {word, 0, halvings};
  }
  limbs_.resize(start + limbs);
  return {start, static_cast<std::uint32_t>(limbs), halvings};
}

Dyadic DyadicArena::add_long(Dyadic a, Dyadic b, std::uint32_t shift) {
  const std::size_t start = limbs_.size();
  const std::size_t whole = shift / 64;
  std::size_t limbs = std::max<std::size_t>(a.limbs, whole + std::max(b.limbs, 1U) + 1) + 1;
  limbs_.resize(start + limbs);
  mp_limb_t* const sum = limbs_.data() + start;
  const auto first = numerator(a);
  const auto second = numerator(b);

  // One loop shifts and adds: on the few limbs that most numbers have, GMP's calls cost more.
  const unsigned bits = shift % 64;
  __uint128_t carry = 0;
  mp_limb_t spill = 0;
  for (std::size_t at = 0; at < limbs; ++at) {
    const mp_limb_t limb = at - whole < second.size() ? second[at - whole] : 0;
    carry += limb << bits | spill;
    carry += at < first.size() ? first[at] : 0;
    spill = limb >> 1U >> (63 - bits);
    sum[at] = static_cast<mp_limb_t>(carry);
    carry >>= 64U;
  }
  if (shift != 0) return keep(start, limbs, a.halvings);

  const mp_bitcnt_t zeros = mpn_scan1(sum, 0);
  limbs -= zeros / 64;
  if (zeros % 64 != 0) {
    mpn_rshift(sum, sum + zeros / 64, static_cast<mp_size_t>(limbs), zeros % 64);
  } else {
    std::copy_n(sum + zeros / 64, limbs, sum);
  }
  return keep(start, limbs, a.halvings - static_cast<std::int32_t>(zeros));
}

Dyadic DyadicArena::multiply_long(Dyadic a, Dyadic b) {
  if (a.limbs < b.limbs) std::swap(a, b);
  if (b.limbs == 0 && b.word <= 1) return b.word == 0 ? Dyadic() : a.halved(b.halvings);
  const std::size_t start = limbs_.size();
  const std::size_t limbs = std::size_t{std::max(a.limbs, 1U)} + std::max(b.limbs, 1U);
  limbs_.resize(start + limbs);
  mp_limb_t* const product = limbs_.data() + start;
  const auto first = numerator(a);
  const auto size = static_cast<mp_size_t>(first.size());
  if (b.limbs == 0) {
    product[size] = mpn_mul_1(product, first.data(), size, b.word);
  } else {
    mpn_mul(product, first.data(), size, numerator(b).data(), b.limbs);
  }
  return keep(start, limbs, a.halvings + b.halvings);
}

// Pairing factors of like size is what makes GMP's fast multiplication pay.
Dyadic DyadicArena::multiply_all(std::span<Dyadic> factors) {
  const std::size_t start = limbs_.size();
  for (std::size_t step = 1; step < factors.size(); step *= 2) {
    for (std::size_t at = 0; at + step < factors.size(); at += 2 * step) {
      factors[at] = multiply(factors[at], factors[at + step]);
    }
  }
  const Dyadic product = factors[0];
  if (product.limbs == 0 || product.word <= start) return product;
  std::copy_n(limbs_.data() + product.word, product.limbs, limbs_.data() + start);
  return keep(start, product.limbs, product.halvings);
}

Dyadic DyadicArena::adopt(const DyadicArena& other, Dyadic value) {
  if (value.limbs == 0) return value;
  const std::size_t start = limbs_.size();
  limbs_.append(other.numerator(value));
  return {start, value.limbs, value.halvings};
}

bool DyadicArena::exceeds_one(Dyadic value) const {
  if (value.is_zero()) return false;
  const auto limbs = numerator(value);
  const auto bits = static_cast<std::int64_t>(64 * limbs.size()) - std::countl_zero(limbs.back());
  return bits == 1 ? value.halvings < 0 : bits > value.halvings;
}

mpz_class DyadicArena::count(Dyadic value, std::uint32_t variables) const {
  mpz_class result;
  if (value.is_zero()) return result;
  if (value.halvings > std::int64_t{variables}) refuse_undecomposable();
  const auto limbs = numerator(value);
  mpz_t view;
  mpz_mul_2exp(result.get_mpz_t(),
               mpz_roinit_n(view, limbs.data(), static_cast<mp_size_t>(limbs.size())),
               variables - static_cast<std::uint32_t>(value.halvings));
  return result;
}

}  // namespace tracekc::detail
