#include "query/tape/kernel.hpp"

#include <algorithm>
#include <array>
#include <cfenv>

#include "circuit/simd.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "query/tape/kernel.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace tracekc::tape::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::ScalableTag<double> kDoubles;
constexpr hn::RebindToSigned<decltype(kDoubles)> kIntegers;
constexpr hn::RebindToUnsigned<decltype(kDoubles)> kBits;
using Doubles = hn::Vec<decltype(kDoubles)>;
using Integers = hn::Vec<decltype(kIntegers)>;
constexpr std::size_t kLanes = hn::MaxLanes(kDoubles);

constexpr std::size_t kStepsBetweenChecks = 1024;

/// mantissa · 2^exponent.
struct Scaled {
  Doubles mantissa;
  Integers exponent;
};

/// The same number with a mantissa from 1 to 2 in magnitude. Zero gets an exponent below any other.
HWY_INLINE Scaled normalised(Doubles mantissa, Integers exponent) {
  const auto tiny = hn::Lt(hn::Abs(mantissa), hn::Set(kDoubles, 0x1p-1000));
  const Doubles normal =
      hn::Mul(mantissa, hn::IfThenElse(tiny, hn::Set(kDoubles, 0x1p100), hn::Set(kDoubles, 1.0)));
  const Integers bits = hn::BitCast(kIntegers, normal);
  const Integers field = hn::Set(kIntegers, std::int64_t{0x7FF} << 52U);
  const Integers bias = hn::IfThenElse(hn::RebindMask(kIntegers, tiny), hn::Set(kIntegers, 1123),
                                       hn::Set(kIntegers, 1023));
  const Integers power =
      hn::BitCast(kIntegers, hn::ShiftRight<52>(hn::BitCast(kBits, hn::And(bits, field))));
  const auto zero = hn::Eq(mantissa, hn::Zero(kDoubles));
  return {hn::IfThenZeroElse(
              zero, hn::Or(hn::BitCast(kDoubles, hn::AndNot(field, bits)), hn::Set(kDoubles, 1.0))),
          hn::IfThenElse(hn::RebindMask(kIntegers, zero), hn::Set(kIntegers, -(1LL << 52U)),
                         hn::Add(exponent, hn::Sub(power, bias)))};
}

/// A normalised number in units of 2^`exponent`, which is no less than its own.
HWY_INLINE Doubles aligned(const Scaled& number, Integers exponent) {
  const Integers field = hn::Add(hn::Sub(number.exponent, exponent), hn::Set(kIntegers, 1023));
  const Integers kept = hn::IfThenElseZero(hn::Gt(field, hn::Set(kIntegers, 23)), field);
  return hn::Mul(number.mantissa, hn::BitCast(kDoubles, hn::ShiftLeft<52>(kept)));
}

/// The smaller term's share of a sum, with a minus sign if that is the second. The larger share
/// follows from it without loss, but not the other way round.
HWY_INLINE Doubles split_of(Doubles first, Doubles second, Doubles sum) {
  const Doubles whole =
      hn::IfThenElse(hn::Eq(sum, hn::Zero(kDoubles)), hn::Set(kDoubles, 1.0), sum);
  return hn::Div(hn::IfThenElse(hn::Lt(second, first), hn::Neg(second), first), whole);
}

template <std::size_t kVectors>
class Machine {
 public:
  explicit Machine(const Block& block)
      : values_(block.values), exponents_(block.exponents), splits_(block.splits) {}

  HWY_INLINE bool forward(const Program& program, Level plain, const Budget& budget) {
    std::feclearexcept(FE_UNDERFLOW | FE_OVERFLOW);
    next_ = program.operands.data();
    const Step* const steps = program.steps.data();
    for (std::size_t at = 0; at < program.steps.size();) {
      for (const auto end = std::min(program.steps.size(), at + kStepsBetweenChecks); at < end;
           ++at) {
        if (HWY_LIKELY(steps[at].level <= plain)) {
          plain_step(steps[at]);
        } else {
          scaled_step(steps[at], &program.constants[2 * at], plain);
        }
      }
      if (plain != 0 && std::fetestexcept(FE_UNDERFLOW | FE_OVERFLOW) != 0) return false;
      budget.check();
    }
    return true;
  }

  // Going backwards, a value lives from its last reader to its step, so the same slots serve.
  HWY_INLINE void backward(const Program& program, const Budget& budget) {
    std::fill_n(values_, program.slots * kWidth, 0.0);
    std::fill_n(values_ + program.steps.back().target * kWidth, kWidth, 1.0);
    next_ = program.operands.data() + program.operands.size();
    splits_ += program.sums * kWidth;
    for (std::size_t at = program.steps.size(); at-- > 0;) {
      if (at % kStepsBetweenChecks == 0) budget.check();
      backward_step(program.steps[at]);
    }
  }

 private:
  static constexpr std::size_t kWidth = kVectors * kLanes;
  template <class Element>
  using Row = std::array<Element, kVectors>;
  struct Plain {
    Doubles lanes;
  };

  [[nodiscard]] HWY_INLINE static std::size_t place(std::size_t slot, std::size_t vector) {
    return slot * kWidth + vector * kLanes;
  }

  HWY_INLINE Row<Plain> plain_product(double constant, std::size_t count) {
    Row<Plain> product;
    for (std::size_t v = 0; v < kVectors; ++v) product[v].lanes = hn::Set(kDoubles, constant);
    for (const Operand* const end = next_ + count; next_ != end; ++next_) {
      const double* const factor = values_ + place(next_->slot, 0);
      for (std::size_t v = 0; v < kVectors; ++v) {
        product[v].lanes = hn::Mul(product[v].lanes, hn::Load(kDoubles, factor + v * kLanes));
      }
    }
    return product;
  }

  HWY_INLINE Doubles add(Doubles first, Doubles second) {
    const Doubles sum = hn::Add(first, second);
    if (splits_ != nullptr) {
      hn::Store(split_of(first, second, sum), kDoubles, splits_);
      splits_ += kLanes;
    }
    return sum;
  }

  HWY_INLINE void plain_step(const Step& step) {
    double* const target = values_ + place(step.target, 0);
    Row<Plain> result = plain_product(step.constants[0], step.operands[0]);
    if (step.is_sum) {
      const Row<Plain> second = plain_product(step.constants[1], step.operands[1]);
#pragma GCC unroll 4
      for (std::size_t v = 0; v < kVectors; ++v) {
        result[v].lanes = add(result[v].lanes, second[v].lanes);
      }
    }
    for (std::size_t v = 0; v < kVectors; ++v) {
      hn::Store(result[v].lanes, kDoubles, target + v * kLanes);
    }
  }

  HWY_INLINE Row<Scaled> scaled_product(Real constant, std::size_t count, Level plain) {
    Row<Scaled> product;
    for (std::size_t v = 0; v < kVectors; ++v) {
      product[v] = {hn::Set(kDoubles, static_cast<double>(constant.mantissa()) * 0x1p-64),
                    hn::Set(kIntegers, constant.exponent())};
    }
    for (const Operand* const end = next_ + count; next_ != end; ++next_) {
      const Operand operand = *next_;
#pragma GCC unroll 4
      for (std::size_t v = 0; v < kVectors; ++v) {
        const std::size_t at = place(operand.slot, v);
        const Doubles value = hn::Load(kDoubles, values_ + at);
        const Scaled factor = operand.level <= plain
                                  ? normalised(value, hn::Zero(kIntegers))
                                  : Scaled{value, hn::Load(kIntegers, exponents_ + at)};
        product[v] = {hn::Mul(product[v].mantissa, factor.mantissa),
                      hn::Add(product[v].exponent, factor.exponent)};
      }
    }
#pragma GCC unroll 4
    for (std::size_t v = 0; v < kVectors; ++v) {
      product[v] = normalised(product[v].mantissa, product[v].exponent);
    }
    return product;
  }

  HWY_INLINE void scaled_step(const Step& step, const Real* constants, Level plain) {
    Row<Scaled> result = scaled_product(constants[0], step.operands[0], plain);
    if (step.is_sum) {
      const Row<Scaled> second = scaled_product(constants[1], step.operands[1], plain);
#pragma GCC unroll 4
      for (std::size_t v = 0; v < kVectors; ++v) {
        const Integers top = hn::Max(result[v].exponent, second[v].exponent);
        result[v] = normalised(add(aligned(result[v], top), aligned(second[v], top)), top);
      }
    }
    for (std::size_t v = 0; v < kVectors; ++v) {
      hn::Store(result[v].mantissa, kDoubles, values_ + place(step.target, v));
      hn::Store(result[v].exponent, kIntegers, exponents_ + place(step.target, v));
    }
  }

  HWY_INLINE void pass_down(const Row<Plain>& flow, std::size_t count) {
    for (const Operand* const first = next_ - count; next_ != first;) {
      double* const sum = values_ + place((--next_)->slot, 0);
      for (std::size_t v = 0; v < kVectors; ++v) {
        hn::Store(hn::Add(hn::Load(kDoubles, sum + v * kLanes), flow[v].lanes), kDoubles,
                  sum + v * kLanes);
      }
    }
  }

  HWY_INLINE void backward_step(const Step& step) {
    double* const target = values_ + place(step.target, 0);
    Row<Plain> first;
    for (std::size_t v = 0; v < kVectors; ++v) {
      // Subnormal numbers are dropped: they would slow down every step that they reach.
      const Doubles flow = hn::Load(kDoubles, target + v * kLanes);
      first[v].lanes = hn::IfThenZeroElse(hn::Lt(flow, hn::Set(kDoubles, 0x1p-1020)), flow);
      hn::Store(hn::Zero(kDoubles), kDoubles, target + v * kLanes);
    }
    if (step.is_sum) {
      splits_ -= kWidth;
      Row<Plain> second;
#pragma GCC unroll 4
      for (std::size_t v = 0; v < kVectors; ++v) {
        const Doubles split = hn::Load(kDoubles, splits_ + v * kLanes);
        const Doubles smaller = hn::Mul(first[v].lanes, hn::Abs(split));
        const Doubles larger = hn::Sub(first[v].lanes, smaller);
        const auto second_smaller =
            hn::RebindMask(kDoubles, hn::Lt(hn::BitCast(kIntegers, split), hn::Zero(kIntegers)));
        first[v].lanes = hn::IfThenElse(second_smaller, larger, smaller);
        second[v].lanes = hn::IfThenElse(second_smaller, smaller, larger);
      }
      pass_down(second, step.operands[1]);
    }
    pass_down(first, step.operands[0]);
  }

  double* values_;
  std::int64_t* exponents_;
  double* splits_;
  const Operand* next_ = nullptr;
};

void load_here(const double* sets, std::size_t count, std::size_t columns, const Block& block,
               std::uint64_t* extremes) {
  // A tile of columns stays in the first-level cache while all its lanes are filled.
  constexpr std::size_t kTile = 64;
  const std::size_t lanes = block.lanes;
  std::fill_n(extremes, lanes, 0);
  for (std::size_t first = 0; first < columns; first += kTile) {
    const std::size_t last = std::min(columns, first + kTile);
    for (std::size_t lane = 0; lane < lanes; lane += kLanes) {
      std::array<const double*, kLanes> rows;
      for (std::size_t at = 0; at < kLanes; ++at) {
        rows[at] = sets + std::min(lane + at, count - 1) * columns;
      }
      for (std::size_t column = first; column < last; ++column) {
        double* const slot = block.values + column * lanes + lane;
        for (std::size_t at = 0; at < kLanes; ++at) slot[at] = rows[at][column];
      }
      auto extreme = hn::LoadU(kBits, extremes + lane);
      for (std::size_t column = first; column < last; ++column) {
        double* const slot = block.values + column * lanes + lane;
        // Adding 0 turns -0 into 0.
        const Doubles value = hn::Add(hn::Load(kDoubles, slot), hn::Zero(kDoubles));
        hn::Store(value, kDoubles, slot);
        extreme = hn::Max(extreme, hn::BitCast(kBits, value));
      }
      hn::StoreU(extreme, kBits, extremes + lane);
    }
  }
}

bool forward_here(const Program& program, const Block& block, Level plain, const Budget& budget) {
  return block.lanes == kLanes ? Machine<1>(block).forward(program, plain, budget)
                               : Machine<kFullBlock>(block).forward(program, plain, budget);
}

void backward_here(const Program& program, const Block& block, const Budget& budget) {
  if (block.lanes == kLanes) {
    Machine<1>(block).backward(program, budget);
  } else {
    Machine<kFullBlock>(block).backward(program, budget);
  }
}

[[maybe_unused]] constexpr Kernel kKernel = {kLanes, load_here, forward_here, backward_here};

}  // namespace tracekc::tape::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tracekc::tape {

Kernel choose_kernel(unsigned most_bits) { return TRACEKC_WIDEST(kKernel, most_bits); }

}  // namespace tracekc::tape
#endif
