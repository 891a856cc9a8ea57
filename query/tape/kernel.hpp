#pragma once

#include <cstddef>
#include <cstdint>

#include "query/tape/program.hpp"

// The SIMD loops that run a Program on a block of weight sets, one to a lane.

namespace tracekc::tape {

/// A full block is this many vectors wide: enough to hide the latency of a multiplication, and to
/// share the cost of reading the program.
inline constexpr std::size_t kFullBlock = 4;

/// Arrays of `lanes` numbers for each slot, aligned for vectors.
struct Block {
  /// One vector's, or a full block's.
  std::size_t lanes = 0;
  double* values = nullptr;
  /// For the steps that are not plain, where the value is the mantissa.
  std::int64_t* exponents = nullptr;
  /// For each sum, not each slot: how it divides between its two products. Null if not wanted.
  double* splits = nullptr;
};

/// The loops for one instruction set.
struct Kernel {
  /// The doubles in one vector.
  std::size_t lanes;

  /// Fills the columns' slots from `count` weight sets; the spare lanes repeat the last. Each of
  /// the `extremes` gets the largest bit pattern in its lane, which tells of signs and NaNs.
  void (*load)(const double* sets, std::size_t count, std::size_t columns, const Block& block,
               std::uint64_t* extremes);

  /// Runs the steps, those up to level `plain` in plain doubles. Returns false, with nothing of
  /// use, if one of these underflowed or overflowed. The processor's own flags tell, so a result
  /// that is returned has suffered only rounding, and is the same at any level.
  bool (*forward)(const Program& program, const Block& block, Level plain, const Budget& budget);

  /// From the splits, replaces each column's values by its literal's probability. The share of the
  /// count that passes through a value lies between 0 and 1, so plain doubles always do.
  void (*backward)(const Program& program, const Block& block, const Budget& budget);
};

/// The widest that this processor runs, of at most `most_bits` to a vector; or else the baseline.
[[nodiscard]] Kernel choose_kernel(unsigned most_bits);

}  // namespace tracekc::tape
