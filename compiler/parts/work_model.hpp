#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "circuit/base/rows.hpp"
#include "compiler/simplify/working_formula.hpp"

namespace tracekc::parts {

/// An estimate of the work of compiling a formula along an order: each bag of the decomposition
/// costs 2^(slope · size). Assigning a variable makes the bags that hold it cheaper and leaves the
/// others to be paid for in both branches, which is the work that a split repeats.
class WorkModel {
 public:
  /// `order` holds each variable once, the first to be decided first. `slope` is below 1 where
  /// propagation keeps the search from most rows of a bag's table.
  WorkModel(const simplify::WorkingFormula& formula, std::span<const Var> order, double slope);

  /// The binary logarithm of the work.
  [[nodiscard]] double log_work() const { return log_work_; }
  /// The share of the work that lies in the bags that hold `variable`.
  [[nodiscard]] double share(Var variable) const;
  /// The share of the work that is left once `literals` hold.
  [[nodiscard]] double share_left(std::span<const Lit> literals);

 private:
  double slope_;
  double log_work_ = 0;
  /// By bag. They sum to 1.
  std::vector<double> shares_;
  /// By variable.
  Rows<std::uint32_t> bags_;
  /// By literal: how near it brings long clauses to propagating. A clause that becomes binary
  /// counts as half an assigned variable, and each further literal makes that a fifth.
  std::vector<double> pressures_;
  /// By bag, and 0 between calls.
  std::vector<double> losses_;
};

}  // namespace tracekc::parts
