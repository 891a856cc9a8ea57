#include "tools/python/native/weight_tape.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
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

/// How many sets to make up at a time: whole blocks of lanes for each thread, and enough of them to
/// repay setting the tape up.
std::size_t chunk_rows(std::size_t width, const BatchOptions& options) {
  const unsigned threads = std::min(options.threads, 64U);
  return 32 * std::clamp<std::size_t>((1U << 13U) / (width + 1), 4, 128) * threads;
}

/// A marginal over a smaller weight may have underflowed.
constexpr double kLeastWeight = 0x1p-300;

bool vanishes(double weight) { return std::abs(weight) < kLeastWeight; }

/// Makes each number `scale` times its quotient by a weight, and tells whether none `vanishes`.
bool divide(double* numbers, std::span<const double> weights, double scale) {
  // A difference of bit patterns, as the compiler turns no comparison of doubles into vectors.
  std::uint64_t borrows = 0;
  for (std::size_t at = 0; at < weights.size(); ++at) {
    numbers[at] = numbers[at] / weights[at] * scale;
    borrows |= std::bit_cast<std::uint64_t>(std::abs(weights[at])) -
               std::bit_cast<std::uint64_t>(kLeastWeight);
  }
  return borrows >> 63U == 0;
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
  tape_.evaluate(batch.weights,
                 {counts, batch.gradients.empty() ? batch.marginals : batch.gradients}, options);
  for (std::size_t row = 0; row < batch.values.size(); ++row) {
    batch.values[row] = to_float(counts[row], batch.logarithm);
  }
  if (!batch.gradients.empty()) to_gradients(batch, counts, options);
}

// The derivative of the logarithm is marginal / weight. Where a weight vanishes so does its
// marginal, and the derivative is found in another way.
void WeightTape::to_gradients(const WeightBatch& batch, std::span<const Real> counts,
                              const BatchOptions& options) const {
  // About as many lanes of the tape as cost one pass over the circuit itself.
  constexpr std::size_t kMostProbes = 512;
  const std::size_t width = columns().size();
  std::vector<std::size_t> places;
  for (std::size_t row = 0; row < batch.rows; ++row) {
    if (row % 64 == 0) options.budget.check();
    if (counts[row].is_zero()) {
      if (!batch.logarithm) derive_from_circuit(batch, row, options.budget);
      continue;
    }
    const std::size_t first = row * width;
    const std::span<const double> set = batch.weights.subspan(first, width);
    if (divide(batch.gradients.data() + first, set,
               batch.logarithm ? 1 : counts[row].to_double())) {
      continue;
    }
    if (static_cast<std::size_t>(std::ranges::count_if(set, vanishes)) > kMostProbes) {
      derive_from_circuit(batch, row, options.budget);
      continue;
    }
    for (std::size_t at = 0; at < width; ++at) {
      if (vanishes(set[at])) places.push_back(first + at);
    }
    if (places.size() < chunk_rows(width, options)) continue;
    probe_gradients(batch, places, counts, options);
    places.clear();
  }
  probe_gradients(batch, places, counts, options);
}

// The count is linear in a variable's two weights, so the derivative by one of them is the count
// with 1 in its place and 0 in the other's.
void WeightTape::probe_gradients(const WeightBatch& batch, std::span<const std::size_t> places,
                                 std::span<const Real> counts, const BatchOptions& options) const {
  const std::size_t width = columns().size();
  Buffer<double> sets;
  std::vector<Real> slopes;
  for (; !places.empty(); places = places.subspan(slopes.size())) {
    slopes.resize(std::min(places.size(), chunk_rows(width, options)));
    sets.resize(slopes.size() * width);
    for (std::size_t probe = 0; probe < slopes.size(); ++probe) {
      const std::size_t column = places[probe] % width;
      double* const set = sets.data() + probe * width;
      std::ranges::copy(batch.weights.subspan(places[probe] - column, width), set);
      set[column] = 1;
      set[column ^ 1U] = 0;
    }
    tape_.evaluate({sets.data(), sets.size()}, {slopes}, options);
    for (std::size_t probe = 0; probe < slopes.size(); ++probe) {
      const Real divisor = batch.logarithm ? counts[places[probe] / width] : Real::one();
      batch.gradients[places[probe]] = (slopes[probe] / divisor).to_double();
    }
  }
}

void WeightTape::derive_from_circuit(const WeightBatch& batch, std::size_t row,
                                     const Budget& budget) const {
  const std::size_t first = row * columns().size();
  Weights exact = circuit_->variables().weights.value_or(Weights());
  for (std::size_t at = 0; at < columns().size(); at += 2) {
    exact.listed[columns()[at].var()] = {batch.weights[first + at], batch.weights[first + at + 1]};
  }
  const LiteralValues slopes = gradients(*circuit_, {assumptions_, &exact, budget});
  const Real divisor = batch.logarithm ? slopes.count : Real::one();
  for (std::size_t at = 0; at < columns().size(); ++at) {
    batch.gradients[first + at] = (slopes[columns()[at]] / divisor).to_double();
  }
}

void WeightTape::evaluate_probabilities(const WeightBatch& batch,
                                        const BatchOptions& options) const {
  const std::size_t width = columns().size() / 2;
  const std::size_t chunk = std::min(batch.rows, chunk_rows(2 * width, options));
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
