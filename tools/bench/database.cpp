// Lifted inference on QW as the tables grow, in CPU time from the text of the CSV files on.
// Usage: bench-database

#include <fmt/core.h>

#include <cmath>
#include <ctime>
#include <random>

#include "compiler/database/hk_queries.hpp"
#include "compiler/database/lifted.hpp"
#include "compiler/formula/lineages.hpp"

namespace tracekc::db {
namespace {

struct Timing {
  double reading = HUGE_VAL;
  double inference = HUGE_VAL;
  std::size_t tuples = 0;
  Real probability;

  [[nodiscard]] double total() const { return reading + inference; }
};

/// Each tuple's probability is `prefix` and three random digits. Keeps the least times.
void measure(std::uint32_t n, const std::string& prefix, Timing& least) {
  std::mt19937 random(1);
  const std::clock_t start = std::clock();
  const Database database =
      hk_database(3, n, [&] { return prefix + std::to_string(100 + random() % 900); });
  const std::clock_t read = std::clock();
  const Query query = parse_query(hk_query(kQwCombination, 3));
  const Instance instance(database, query);
  least.probability = LiftedPlan(instance).evaluate().answers[0].probability;
  const auto seconds = [](std::clock_t ticks) {
    return static_cast<double>(ticks) / CLOCKS_PER_SEC;
  };
  least.inference = std::min(least.inference, seconds(std::clock() - read));
  least.reading = std::min(least.reading, seconds(read - start));
  least.tuples = database.num_tuples();
}

bool compare_sizes(const char* title, const std::string& prefix) {
  Timing small;
  Timing large;
  for (int run = 0; run < 3; ++run) {
    measure(183, prefix, small);
    measure(578, prefix, large);
  }
  fmt::print("{}\n", title);
  for (const Timing& timing : {small, large}) {
    fmt::print("{:>9} tuples: {:.3f} s reading + {:.3f} s inference = {:.3f} s, probability {}\n",
               timing.tuples, timing.reading, timing.inference, timing.total(),
               timing.probability.to_string());
  }
  const double growth = large.total() / small.total();
  const bool met = large.total() < 5 && growth <= 15;
  fmt::print("  ten times the tuples take {:.1f} times as long; under 5 s and 15 times: {}\n",
             growth, met ? "met" : "MISSED");
  return met;
}

}  // namespace
}  // namespace tracekc::db

int main() {
  using tracekc::db::compare_sizes;
  const bool plain = compare_sizes("probabilities near 0.005", "0.00");
  const bool tiny =
      compare_sizes("probabilities near 5e-16, which need more bits", "0.000000000000000");
  return plain && tiny ? 0 : 1;
}
