#pragma once

#include <memory>
#include <span>
#include <vector>

#include "query/batch.hpp"

namespace tracekc::python {

/// One call's arrays, row-major and all the caller's. Results are left out where they are empty.
struct WeightBatch {
  std::size_t rows = 0;
  /// For each variable the weights of x and ¬x, or with `probabilities` one number p for p, 1 - p.
  std::span<const double> weights = {};
  bool probabilities = false;
  /// Values and gradients are then those of the count's natural logarithm.
  bool logarithm = false;
  std::span<double> values = {};
  /// At most one of these, in the shape of `weights`.
  std::span<double> gradients = {};
  std::span<double> marginals = {};
};

/// A Tape with the answers that learning needs: plain doubles, and gradients that stay in range
/// where the count does not.
class WeightTape {
 public:
  WeightTape(std::shared_ptr<const Circuit> circuit, std::span<const Var> variables,
             const QueryOptions& options);

  [[nodiscard]] std::span<const Lit> columns() const { return tape_.columns(); }
  /// Throws a RangeError where no float holds a value.
  void evaluate(const WeightBatch& batch, const BatchOptions& options) const;

 private:
  void evaluate_pairs(const WeightBatch& batch, const BatchOptions& options) const;
  void evaluate_probabilities(const WeightBatch& batch, const BatchOptions& options) const;
  void to_log_gradients(std::span<const double> weights, std::span<double> marginals,
                        const Budget& budget) const;

  std::shared_ptr<const Circuit> circuit_;
  std::vector<Lit> assumptions_;
  Tape tape_;
};

}  // namespace tracekc::python
