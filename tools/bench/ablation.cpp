// What each technique of the compiler is worth: compiles every formula with all of them, and then
// without each in turn, and prints the geometric means of the ratios.
// Usage: bench-ablation SECONDS FORMULA...

#include <fmt/core.h>

#include <cmath>
#include <cstdio>
#include <ctime>
#include <optional>
#include <string>
#include <vector>

#include "circuit/base/error.hpp"
#include "circuit/io/circuit_file.hpp"
#include "compiler/formula/dimacs.hpp"
#include "compiler/search/tuning.hpp"

namespace tracekc {
namespace {

struct Run {
  double seconds;
  /// Empty where the time ran out.
  std::optional<double> size;
};

Run measure(const Cnf& cnf, const search::Tuning& tuning, double timeout) {
  CompileOptions options;
  options.budget.deadline =
      Budget::Clock::now() + std::chrono::milliseconds(std::lround(1000 * timeout));
  const std::clock_t start = std::clock();
  try {
    const Circuit circuit = search::compile(cnf, options, tuning);
    const double seconds = static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
    return {seconds, static_cast<double>(circuit_size(circuit))};
  } catch (const LimitReached&) {
    return {timeout, std::nullopt};
  }
}

struct Tally {
  double log_time = 0;
  double log_size = 0;
  double worst_time = 0;
  int runs = 0;
  int misses = 0;

  void add(const Run& with, const Run& without) {
    ++runs;
    log_time += std::log(without.seconds / with.seconds);
    worst_time = std::max(worst_time, without.seconds / with.seconds);
    if (with.size && without.size) {
      log_size += std::log(*without.size / *with.size);
    } else {
      ++misses;
    }
  }
};

void run(double timeout, const std::vector<std::string>& paths) {
  search::Tuning tuning;
  const std::vector<search::Switch> techniques = search::switches(tuning);
  std::vector<Tally> tallies(techniques.size());
  for (const std::string& path : paths) {
    const Cnf cnf = std::get<Cnf>(read_dimacs(Source::open(path), {}));
    const Run with = measure(cnf, tuning, timeout);
    for (std::size_t at = 0; at < techniques.size(); ++at) {
      *techniques[at].on = false;
      tallies[at].add(with, measure(cnf, tuning, timeout));
      *techniques[at].on = true;
    }
  }
  fmt::print("| without | time | worst time | size | misses |\n|---|---|---|---|---|\n");
  for (std::size_t at = 0; at < techniques.size(); ++at) {
    const Tally& tally = tallies[at];
    fmt::print("| `{}` | {:.2f} | {:.1f} | {:.2f} | {} |\n", techniques[at].name,
               std::exp(tally.log_time / tally.runs), tally.worst_time,
               std::exp(tally.log_size / std::max(tally.runs - tally.misses, 1)), tally.misses);
  }
}

}  // namespace
}  // namespace tracekc

int main(int argc, char** argv) {
  try {
    if (argc < 3) throw tracekc::InputError("usage: bench-ablation SECONDS FORMULA...");
    tracekc::run(std::stod(argv[1]), {argv + 2, argv + argc});
    return 0;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "error: %s\n", error.what());
    return 2;
  }
}
