#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "circuit/base/budget.hpp"
#include "circuit/base/real.hpp"
#include "circuit/circuit.hpp"

namespace tracekc::tape {

/// A step's level grows with the number of weights that meet in one of its products, and so with
/// how far its value can stray from 1. Steps up to some level run in plain doubles, and those above
/// carry an exponent of their own. Inputs have level 0, and no step is below its operands.
using Level = std::uint8_t;
/// Of a step whose constants are beyond a double's range.
inline constexpr Level kNeverPlain = 15;

/// The most operands of one product. Mantissas below 2 then cannot overflow.
inline constexpr std::size_t kMaxOperands = 64;

/// A slot, and the level of what it holds at the time.
struct Operand {
  static constexpr std::uint32_t kMaxSlots = 1U << 28U;

  std::uint32_t slot : 28;
  std::uint32_t level : 4;
};

/// `target` = one product of a constant and some operands, or the sum of two.
struct Step {
  std::array<double, 2> constants;
  std::uint32_t target;
  std::array<std::uint8_t, 2> operands;
  Level level;
  bool is_sum;
};

/// Straight-line code for a weighted count. The first slots hold the columns of a weight set. The
/// others are reused once their value is dead, which keeps the work in the cache.
struct Program {
  /// The last one gives the count.
  std::vector<Step> steps;
  /// Those of all steps, in order.
  std::vector<Operand> operands;
  /// Two for each step: its constants, at any magnitude.
  std::vector<Real> constants;
  /// By column: whether the count depends on it.
  std::vector<bool> used;
  std::uint32_t columns = 0;
  std::uint32_t slots = 0;
  std::size_t sums = 0;
};

/// The program for a smooth d-DNNF. By its code, each literal weighs `factors`, none of them
/// negative, times its column's number if it is among `columns`.
[[nodiscard]] Program plan(const Circuit& smooth, std::span<const Lit> columns,
                           std::span<const Real> factors, const Budget& budget);

/// The same d-DNNF, in which Ands share nodes for the groups of literals that they have in common.
/// Compiled circuits consist mostly of implied literals, which come in the same runs over and over.
[[nodiscard]] Circuit share_literals(const Circuit& dnnf, const Budget& budget);

}  // namespace tracekc::tape
