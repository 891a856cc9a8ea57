// Times the library's queries on one circuit, and prints the CPU seconds and the answers as JSON.
// queries.py prepares the files, and sets the peers beside these figures.

#include <fmt/core.h>

#include <algorithm>
#include <ctime>
#include <limits>
#include <nlohmann/json.hpp>

#if defined(__SSE2__)
#include <xmmintrin.h>
#endif

#include "circuit/base/names.hpp"
#include "circuit/base/scanner.hpp"
#include "circuit/io/circuit_file.hpp"
#include "query/assumption_counter.hpp"
#include "query/batch.hpp"
#include "query/count.hpp"
#include "query/marginals.hpp"
#include "query/weight_sets.hpp"

namespace tracekc {
namespace {

using Figures = nlohmann::ordered_json;

double thread_seconds() {
  timespec now{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return static_cast<double>(now.tv_sec) + 1e-9 * static_cast<double>(now.tv_nsec);
}

/// The shortest of at least three runs, and of as many as fit in a tenth of a second.
template <class Work>
double best_seconds(Work work) {
  double best = std::numeric_limits<double>::infinity();
  const double start = thread_seconds();
  for (int runs = 0; runs < 3 || thread_seconds() - start < 0.1; ++runs) {
    const double before = thread_seconds();
    static_cast<void>(work());
    best = std::min(best, thread_seconds() - before);
  }
  return best;
}

/// The baseline: one loop over the nodes in doubles, for probabilities by literal code less 2.
double scalar_pass(const Circuit& circuit, const double* chances, std::vector<double>& values) {
  for (NodeId node = 0; node < circuit.num_nodes(); ++node) {
    double value = 0;
    switch (circuit.kind(node)) {
      case Kind::Literal: value = chances[circuit.literal(node).code() - 2]; break;
      case Kind::Decision:
        value = chances[circuit.literal(node).code() - 2] * values[circuit.high(node)] +
                chances[circuit.literal(node).code() - 1] * values[circuit.low(node)];
        break;
      case Kind::True:
      case Kind::And:
        value = 1;
        for (const NodeId child : circuit.children(node)) value *= values[child];
        break;
      default:
        for (const NodeId child : circuit.children(node)) value += values[child];
    }
    values[node] = value;
  }
  return values[circuit.root()];
}

// The baseline underflows on some circuits. Subnormal numbers would slow it, and flatter the tape.
double scalar_seconds(const Circuit& circuit, const WeightSets& sets) {
  constexpr std::size_t kRows = 16;
  std::vector<double> values(circuit.num_nodes());
#if defined(__SSE2__)
  _MM_SET_FLUSH_ZERO_MODE(_MM_FLUSH_ZERO_ON);
#endif
  volatile double kept = 0;
  const double seconds = best_seconds([&] {
    for (std::size_t row = 0; row < kRows; ++row) {
      kept = scalar_pass(circuit, &sets.numbers[row % sets.rows * sets.columns.size()], values);
    }
  });
#if defined(__SSE2__)
  _MM_SET_FLUSH_ZERO_MODE(_MM_FLUSH_ZERO_OFF);
#endif
  return seconds / kRows;
}

void time_weight_sets(const Circuit& circuit, const WeightSets& sets, Figures& figures) {
  const auto rows = static_cast<double>(sets.rows);
  figures["plan"] = best_seconds([&] { return Tape(circuit, sets.columns); });
  const Tape tape(circuit, sets.columns);
  std::vector<Real> counts(sets.rows);
  std::vector<double> probabilities(sets.numbers.size());
  figures["scalar"] = scalar_seconds(circuit, sets);
  figures["tape"] = best_seconds([&] { tape.evaluate(sets.numbers, {counts}); }) / rows;
  figures["tape_marginals"] = best_seconds([&] {
                                tape.evaluate(sets.numbers, {counts, probabilities});
                              }) /
                              rows;
  for (const Real count : counts) figures["log10"].push_back(count.log10());
}

void time_assumptions(const Circuit& circuit, const Source& source, Figures& figures) {
  const NameIndex names(circuit.variables());
  std::vector<std::vector<Lit>> queries;
  for (Scanner scanner(source); !scanner.at_end(); scanner.skip_line()) {
    queries.push_back(names.literals(scanner.rest_of_line()));
  }
  AssumptionCounter counter(circuit);
  std::vector<mpz_class> counts;
  figures["assume"] = best_seconds([&] { counts = counter.count_each(queries); }) /
                      static_cast<double>(queries.size());
  for (const mpz_class& count : counts) figures["counts"].push_back(count.get_str());
}

void time_marginals(const Circuit& circuit, Figures& figures) {
  figures["exact_count"] = best_seconds([&] { return count_models(circuit); });
  figures["exact_marginals"] = best_seconds([&] { return variable_counts(circuit); });
  figures["float_count"] = best_seconds([&] { return weighted_count(circuit); });
  figures["float_marginals"] = best_seconds([&] { return marginals(circuit); });
}

}  // namespace
}  // namespace tracekc

int main(int argc, char** argv) {
  using namespace tracekc;
  if (argc != 4) {
    fmt::print(stderr, "usage: bench-queries CIRCUIT WEIGHT_SETS ASSUMPTIONS\n");
    return 2;
  }
  const Circuit circuit = read_circuit(Source::open(argv[1]));
  const WeightSets sets = read_weight_sets(Source::open(argv[2]), circuit.variables());
  if (circuit.variables().shown || sets.rows == 0 ||
      sets.columns != all_literals(circuit.variables())) {
    fmt::print(stderr, "error: the weight sets must cover all variables, and none be hidden\n");
    return 2;
  }
  Figures figures;
  figures["size"] = circuit_size(circuit);
  time_weight_sets(circuit, sets, figures);
  time_assumptions(circuit, Source::open(argv[3]), figures);
  time_marginals(circuit, figures);
  fmt::print("{}\n", figures.dump());
}
