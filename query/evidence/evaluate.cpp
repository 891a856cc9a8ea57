#include <algorithm>
#include <cfenv>
#include <memory>

#include "query/evidence/plan.hpp"

#include "circuit/simd.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "query/evidence/evaluate.cpp"
#include <hwy/foreach_target.h>
// Highway asks for this order.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace tracekc::evidence::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

/// Slots are read in no order and outgrow the caches, so they are asked for this many terms ahead.
constexpr std::size_t kLookAhead = 16;

HWY_INLINE void prefetch_slots(const EvidencePlan& plan, std::size_t index, std::size_t lanes,
                               const double* array) {
  if (index >= plan.terms.size()) return;
  for (const std::size_t slot : plan.terms[index].slots) __builtin_prefetch(array + slot * lanes);
}

template <class Tag>
void sum_up(Tag tag, const EvidencePlan& plan, double* values) {
  const std::size_t lanes = hn::Lanes(tag);
  double* target = values + (plan.columns + 1) * lanes;
  auto sum = hn::Zero(tag);
  for (std::size_t index = 0; index < plan.terms.size(); ++index) {
    prefetch_slots(plan, index + kLookAhead, lanes, values);
    const EvidencePlan::Term& term = plan.terms[index];
    auto product = hn::Set(tag, term.share);
    for (const std::size_t slot : term.slots) {
      product = hn::Mul(product, hn::Load(tag, values + slot * lanes));
    }
    // Where a sum ends is too irregular to predict, so no branch depends on it.
    sum = hn::Add(sum, product);
    hn::Store(sum, tag, target);
    target += term.ends_sum ? lanes : 0;
    sum = hn::Mul(sum, hn::Set(tag, static_cast<double>(!term.ends_sum)));
  }
}

/// A slot's flow is the derivative of the root by it.
template <class Tag>
void flow_down(Tag tag, const EvidencePlan& plan, const double* values, double* flows) {
  const std::size_t lanes = hn::Lanes(tag);
  std::fill_n(flows, plan.slots * lanes, 0.0);
  const double* source = flows + plan.slots * lanes;
  hn::Store(hn::Set(tag, 1.0), tag, flows + (plan.slots - 1) * lanes);
  for (std::size_t index = plan.terms.size(); index-- > 0;) {
    prefetch_slots(plan, index - kLookAhead, lanes, values);
    prefetch_slots(plan, index - kLookAhead, lanes, flows);
    const EvidencePlan::Term& term = plan.terms[index];
    source -= term.ends_sum ? lanes : 0;
    const auto flow = hn::Mul(hn::Load(tag, source), hn::Set(tag, term.share));
    for (std::size_t i = 0; i < 3; ++i) {
      const auto others = hn::Mul(hn::Load(tag, values + term.slots[(i + 1) % 3] * lanes),
                                  hn::Load(tag, values + term.slots[(i + 2) % 3] * lanes));
      double* const target = flows + term.slots[i] * lanes;
      hn::Store(hn::Add(hn::Load(tag, target), hn::Mul(flow, others)), tag, target);
    }
  }
}

std::size_t widest_lanes() { return hn::Lanes(hn::ScalableTag<double>()); }

void run_lanes(const EvidencePlan& plan, std::size_t lanes, double* values, double* flows) {
  if (lanes == 1) {
    sum_up(hn::CappedTag<double, 1>(), plan, values);
    if (flows != nullptr) flow_down(hn::CappedTag<double, 1>(), plan, values, flows);
  } else {
    sum_up(hn::ScalableTag<double>(), plan, values);
    if (flows != nullptr) flow_down(hn::ScalableTag<double>(), plan, values, flows);
  }
}

}  // namespace tracekc::evidence::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tracekc {
namespace evidence {

namespace {

std::size_t lanes_for(std::size_t rows) {
  return rows == 1 ? 1 : TRACEKC_WIDEST(widest_lanes, 512)();
}

/// Tells whether all went by without an underflow.
bool run_block(const EvidencePlan& plan, std::size_t lanes, double* values, double* flows) {
  std::feclearexcept(FE_UNDERFLOW);
  TRACEKC_WIDEST(run_lanes, 512)(plan, lanes, values, flows);
  return !plan.lossy && std::fetestexcept(FE_UNDERFLOW) == 0;
}

}  // namespace
}  // namespace evidence

bool evaluate_evidence(const EvidencePlan& plan, std::span<const double> sets,
                       const BatchResults& results, Buffer<double>& memory, const Budget& budget) {
  // No value or flow passes 1, so what underflows is negligible beside a root above this.
  constexpr double kSafeRoot = 1e-200;
  const std::size_t rows = results.counts.size();
  const std::size_t lanes = evidence::lanes_for(rows);
  const std::size_t size = plan.slots * lanes;
  const bool downward = !results.marginals.empty();
  std::size_t bytes = ((downward ? 2 : 1) * size + lanes) * sizeof(double);
  budget.check_memory(bytes);
  memory.resize(bytes / sizeof(double));
  void* start = memory.data();
  auto* const values = static_cast<double*>(std::align(lanes * sizeof(double), 1, start, bytes));
  double* const flows = downward ? values + size : nullptr;

  for (std::size_t first = 0; first < rows; first += lanes) {
    budget.check();
    const std::size_t count = std::min(lanes, rows - first);
    std::fill_n(values, (plan.columns + 1) * lanes, 1.0);
    for (std::size_t lane = 0; lane < count; ++lane) {
      const double* const set = sets.data() + (first + lane) * plan.columns;
      for (Var column = 0; column < plan.columns; ++column) {
        values[(column + 1) * lanes + lane] = set[column];
      }
    }
    const bool exact = evidence::run_block(plan, lanes, values, flows);
    for (std::size_t lane = 0; lane < count; ++lane) {
      const double root = values[size - lanes + lane];
      if (root < kSafeRoot && !exact) return false;
      results.counts[first + lane] = plan.total * Real(root);
      for (Var column = 0; downward && column < plan.columns; ++column) {
        const std::size_t at = (column + 1) * lanes + lane;
        results.marginals[(first + lane) * plan.columns + column] = values[at] * flows[at] / root;
      }
    }
  }
  return true;
}

}  // namespace tracekc
#endif
