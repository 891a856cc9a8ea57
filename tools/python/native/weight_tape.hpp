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
/// where the count does not, and stay fast where weights are 0.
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
  /// `batch.gradients` holds the marginals at first.
  void to_gradients(const WeightBatch& batch, std::span<const Real> counts,
                    const BatchOptions& options) const;
  /// `places` index `batch.weights`.
  void probe_gradients(const WeightBatch& batch, std::span<const std::size_t> places,
                       std::span<const Real> counts, const BatchOptions& options) const;
  void derive_from_circuit(const WeightBatch& batch, std::size_t row, const Budget& budget) const;

  std::shared_ptr<const Circuit> circuit_;
  std::vector<Lit> assumptions_;
  Tape tape_;
};

}  // namespace tracekc::python
