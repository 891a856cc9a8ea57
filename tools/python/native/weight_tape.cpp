#include "tools/python/native/weight_tape.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "query/marginals.hpp"
#include "tools/python/native/floats.hpp"

namespace tracekc::python {
namespace {

std::vector<Lit> both_literals(std::span<const Var> variables) {
  std::vector<Lit> literals;
  for (const Var variable : variables) {
    literals.emplace_back(variable, true);
    literals.emplace_back(variable, false);
  }
  return literals;
}

/// Writes p and 1 - p for each of `chances`, and tells whether all are probabilities.
bool spread(std::span<const double> chances, double* pairs) {
  std::size_t valid = 0;
  for (std::size_t at = 0; at < chances.size(); ++at) {
    const double chance = chances[at];
    pairs[2 * at] = chance;
    pairs[2 * at + 1] = 1 - chance;
    valid += chance * (1 - chance) >= 0 ? 1 : 0;
  }
  return valid == chances.size();
}

[[noreturn]] void refuse_chances(std::span<const double> chances, std::size_t width) {
  const auto found = std::ranges::find_if(chances, [](double p) { return !(p >= 0 && p <= 1); });
  const auto at = static_cast<std::size_t>(found - chances.begin());
  throw InputError(
      fmt::format("weights[{}, {}] is {}, which is no probability; other weights come in pairs, in "
                  "an array of shape (sets, variables, 2)",
                  at / width, at % width, *found));
}

}  // namespace

WeightTape::WeightTape(std::shared_ptr<const Circuit> circuit, std::span<const Var> variables,
                       const QueryOptions& options)
    : circuit_(std::move(circuit)),
      assumptions_(options.assumptions),
      tape_(*circuit_, both_literals(variables), options) {}

void WeightTape::evaluate(const WeightBatch& batch, const BatchOptions& options) const {
  if (batch.probabilities) {
    evaluate_probabilities(batch, options);
  } else {
    evaluate_pairs(batch, options);
  }
}

void WeightTape::evaluate_pairs(const WeightBatch& batch, const BatchOptions& options) const {
  std::vector<Real> counts(batch.rows);
  const bool from_marginals = batch.logarithm && !batch.gradients.empty();
  tape_.evaluate(batch.weights,
                 from_marginals ? BatchResults{counts, batch.gradients}
                                : BatchResults{counts, batch.marginals, batch.gradients},
                 options);
  for (std::size_t row = 0; row < batch.values.size(); ++row) {
    batch.values[row] = to_float(counts[row], batch.logarithm);
  }
  const std::size_t width = columns().size();
  for (std::size_t row = 0; from_marginals && row < batch.rows; ++row) {
    if (row % 64 == 0) options.budget.check();
    if (counts[row].is_zero()) continue;
    to_log_gradients(batch.weights.subspan(row * width, width),
                     batch.gradients.subspan(row * width, width), options.budget);
  }
}

// The derivative of the logarithm is marginal / weight. Where a weight vanishes so does its
// marginal, and the set is worked out again from the circuit.
void WeightTape::to_log_gradients(std::span<const double> weights, std::span<double> marginals,
                                  const Budget& budget) const {
  double vanishing = 0;
  for (std::size_t at = 0; at < weights.size(); ++at) {
    marginals[at] /= weights[at];
    vanishing = std::abs(weights[at]) < 0x1p-500 ? 1 : vanishing;
  }
  if (vanishing == 0) return;
  Weights exact = circuit_->variables().weights.value_or(Weights());
  for (std::size_t at = 0; at < weights.size(); at += 2) {
    exact.listed[columns()[at].var()] = {weights[at], weights[at + 1]};
  }
  const LiteralValues slopes = gradients(*circuit_, {assumptions_, &exact, budget});
  for (std::size_t at = 0; at < weights.size(); ++at) {
    marginals[at] = (slopes[columns()[at]] / slopes.count).to_double();
  }
}

void WeightTape::evaluate_probabilities(const WeightBatch& batch,
                                        const BatchOptions& options) const {
  const std::size_t width = columns().size() / 2;
  // Whole blocks of lanes for each thread, and enough of them to repay setting the tape up.
  const std::size_t chunk =
      std::min(batch.rows,
               32 * std::clamp<std::size_t>((1U << 13U) / (width + 1), 8, 128) * options.threads);
  const bool downward = !batch.gradients.empty() || !batch.marginals.empty();
  Buffer<double> pairs;
  Buffer<double> answers;
  pairs.resize(2 * chunk * width);
  answers.resize(downward ? pairs.size() : 0);
  for (std::size_t first = 0; first < batch.rows; first += chunk) {
    const std::size_t rows = std::min(chunk, batch.rows - first);
    const std::size_t size = rows * width;
    if (!spread(batch.weights.subspan(first * width, size), pairs.data())) {
      refuse_chances(batch.weights, width);
    }
    WeightBatch part{rows, {pairs.data(), 2 * size}, false, batch.logarithm};
    if (!batch.values.empty()) part.values = batch.values.subspan(first, rows);
    if (!batch.gradients.empty()) part.gradients = {answers.data(), 2 * size};
    if (!batch.marginals.empty()) part.marginals = {answers.data(), 2 * size};
    evaluate_pairs(part, options);
    for (std::size_t at = 0; at < part.gradients.size() / 2; ++at) {
      batch.gradients[first * width + at] = answers[2 * at] - answers[2 * at + 1];
    }
    for (std::size_t at = 0; at < part.marginals.size() / 2; ++at) {
      batch.marginals[first * width + at] = answers[2 * at];
    }
  }
}

}  // namespace tracekc::python
