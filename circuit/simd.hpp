#pragma once

// Include this before Highway. Highway's own dispatch is in its shared library, which takes 5 ms to
// load at every start, so only its headers are used and the target is chosen here.

// Arrays of vectors need a size that is known when compiling, which rules out SVE and RISC-V V.
#define TRACEKC_UNUSED_TARGETS \
  (HWY_SSSE3 | HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV)
// A few AVX-512 instructions lower the clock of many processors for milliseconds. A file whose
// loops are brief beside the scalar work around them defines this, and does without.
#ifdef TRACEKC_BRIEF_SIMD
#define HWY_DISABLED_TARGETS (TRACEKC_UNUSED_TARGETS | HWY_AVX3 | HWY_AVX3_DL)
#else
#define HWY_DISABLED_TARGETS TRACEKC_UNUSED_TARGETS
#endif
// Under a sanitizer, Highway's assertions would need its library.
#define HWY_IS_DEBUG_BUILD 0

/// The version of `name` for the widest vectors, up to `most_bits`, that the processor has.
#define TRACEKC_WIDEST(name, most_bits)                                                     \
  (*::tracekc::widest_version(most_bits, &HWY_STATIC_DISPATCH(name), HWY_CHOOSE_SSE4(name), \
                              HWY_CHOOSE_AVX2(name), HWY_CHOOSE_AVX3(name)))

#include <type_traits>

namespace tracekc {

/// A version that was not compiled is null.
template <class T>
T* widest_version([[maybe_unused]] unsigned most_bits, T* baseline,
                  [[maybe_unused]] std::type_identity_t<T*> sse4,
                  [[maybe_unused]] std::type_identity_t<T*> avx2,
                  [[maybe_unused]] std::type_identity_t<T*> avx512) {
#ifdef __x86_64__
  if (avx512 != nullptr && most_bits >= 512 && __builtin_cpu_supports("avx512vl") &&
      __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw")) {
    return avx512;
  }
  if (avx2 != nullptr && most_bits >= 256 && __builtin_cpu_supports("avx2") &&
      __builtin_cpu_supports("fma") && __builtin_cpu_supports("bmi2")) {
    return avx2;
  }
  if (sse4 != nullptr && most_bits >= 128 && __builtin_cpu_supports("sse4.2")) return sse4;
#endif
  return baseline;
}

}  // namespace tracekc
