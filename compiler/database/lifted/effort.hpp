#pragma once

#include <cstdint>

#include "circuit/base/budget.hpp"
#include "circuit/base/error.hpp"

namespace tracekc::db {

class PlanTooLarge : public Error {
 public:
  PlanTooLarge() : Error("the query is too large to plan") {}
};

/// Bounds the work of planning, which can be exponential in the query. It counts steps rather than
/// time, so that the same query takes the same method on every machine.
class Effort {
 public:
  explicit Effort(const Budget& budget) : budget_(&budget) {}

  void spend(std::uint64_t steps) {
    if (spent_ / kPerCheck != (spent_ + steps) / kPerCheck) budget_->check();
    spent_ += steps;
    if (spent_ > kLimit) throw PlanTooLarge();
  }

 private:
  static constexpr std::uint64_t kLimit = 30'000'000;
  static constexpr std::uint64_t kPerCheck = 1U << 16U;

  const Budget* budget_;
  std::uint64_t spent_ = 0;
};

}  // namespace tracekc::db
