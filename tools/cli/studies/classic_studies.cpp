#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <ctime>

#include "compiler/classic/families.hpp"
#include "compiler/classic/solve.hpp"
#include "tools/cli/studies/study.hpp"

namespace tracekc::cli {
namespace {

using classic::SolveOptions;
using classic::Statistics;

struct Trial {
  /// Up to the point where it was stopped, if it was.
  Statistics counts;
  bool finished = false;
  bool satisfiable = false;
  double milliseconds = 0;

  [[nodiscard]] Cell cell(std::uint64_t count) const { return finished ? Cell(count) : Cell(); }
};

/// Runs are stopped by counted steps, so the counts in a table are the same on every machine.
class Trials {
 public:
  Trials(const Settings& settings, Console& console)
      : max_steps_(settings.wide_number("steps", 1)), console_(console) {}

  template <class Problem>
  Trial run(const Problem& problem, std::string_view algorithm, const SolveOptions& options = {}) {
    console_.progress(fmt::format("run {}: {}", ++runs_, algorithm));
    classic::Meter meter(console_.budget(), max_steps_);
    const std::clock_t start = std::clock();
    Trial trial;
    try {
      trial.satisfiable =
          classic::solve(problem, classic::algorithm_named(algorithm), options, meter).satisfiable;
      trial.finished = true;
    } catch (const classic::StepLimitReached&) {
      trial.finished = false;
    }
    trial.counts = meter.counts;
    trial.milliseconds = 1000.0 * static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
    return trial;
  }

  [[nodiscard]] std::string note() const {
    return fmt::format("An empty cell is a run that passed {} steps.", max_steps_);
  }

 private:
  std::uint64_t max_steps_;
  Console& console_;
  std::uint64_t runs_ = 0;
};

Parameter steps_parameter(const char* fallback) {
  return {"steps", "stop a run after this many steps", fallback};
}
Parameter instance_seed() { return {"seed", "the seed of the instances", "1"}; }

Table compare_caching(const Settings& settings, Console& console) {
  constexpr std::array kSchemes = {"dpll", "dpll-simple-cache", "ddp", "dpll-space", "dpll-cache"};
  constexpr std::array kCaching = {1U, 3U, 4U};
  Trials trials(settings, console);
  Table table{"Caching schemes on (2,2)-trees of 3-CNFs", {"variables", "width"}};
  table.plots = {
      {.title = "Time", .x = "variables", .y_label = "nodes", .series = {}, .log_x = true},
      {.title = "Space",
       .x = "variables",
       .y_label = "cache entries at the peak",
       .series = {},
       .log_x = true}};
  for (const char* const scheme : kSchemes) {
    table.columns.emplace_back(scheme);
    table.plots[0].series.push_back({scheme});
  }
  for (const unsigned index : kCaching) {
    table.columns.push_back(fmt::format("{} entries", kSchemes[index]));
    table.plots[1].series.push_back({table.columns.back(), kSchemes[index]});
  }

  const std::uint32_t largest = settings.number("n", 2, 100'000);
  std::array<Trial, kSchemes.size()> last;
  for (std::uint32_t cliques = 2; cliques <= largest; cliques *= 2) {
    const Cnf cnf =
        classic::km_tree_cnf(cliques, 2, 2, {.count = 2, .seed = settings.wide_number("seed")});
    for (std::size_t i = 0; i < kSchemes.size(); ++i) {
      if (cliques == 2 || last[i].finished) last[i] = trials.run(cnf, kSchemes[i]);
    }
    std::vector<Cell>& row = table.rows.emplace_back();
    row = {cnf.variables.count, last.back().cell(last.back().counts.width)};
    for (const Trial& trial : last) row.push_back(trial.cell(trial.counts.nodes));
    for (const unsigned i : kCaching) row.push_back(last[i].cell(last[i].counts.cache_entries));
  }
  table.notes = {"Under an algorithm's name: its nodes, with the static order.", trials.note()};
  return table;
}

Table compare_orders(const Settings& settings, Console& console) {
  Trials trials(settings, console);
  const std::vector<Series> series = {{"static", "dpll-cache, static order"},
                                      {"dynamic", "dpll-cache, dynamic order"},
                                      {"dynamic uncached", "dpll, dynamic order"},
                                      {"bisection", "dpll, bisection"}};
  Table table{"Static and dynamic orders on the string of pearls", {"n", "variables"}};
  for (const Series& line : series) table.columns.push_back(line.column);
  table.plots = {{"Refuting SP(n,n)", "n", "nodes", series}};

  std::array<Trial, 4> last;
  const Var largest = settings.number("n", 2, 100);
  for (Var n = 2; n <= largest; ++n) {
    const Cnf cnf = classic::string_of_pearls(n, n);
    std::vector<Cell> row = {n, cnf.variables.count};
    for (std::size_t i = 0; i < last.size(); ++i) {
      SolveOptions options{.dynamic = i > 0};
      if (i == 3) options.advice = classic::bisect_pearls(n, n);
      if (n == 2 || last[i].finished) {
        last[i] = trials.run(cnf, i < 2 ? "dpll-cache" : "dpll", options);
      }
      row.push_back(last[i].cell(last[i].counts.nodes));
    }
    table.rows.push_back(std::move(row));
  }
  table.notes = {"Nodes. static, dynamic: dpll-cache. dynamic uncached: dpll.",
                 "bisection: dpll, which asks for the colour in the middle of the string first.",
                 trials.note()};
  return table;
}

/// One algorithm over the instances of a row.
struct Totals {
  double milliseconds = 0;
  double dead_ends = 0;
  double new_clauses = 0;
  double longest_clause = 0;
  double width = 0;
  std::uint32_t stopped = 0;

  void add(const Trial& trial, double share) {
    milliseconds += share * trial.milliseconds;
    dead_ends += share * static_cast<double>(trial.counts.dead_ends);
    new_clauses += share * static_cast<double>(trial.counts.new_clauses);
    longest_clause += share * static_cast<double>(trial.counts.longest_clause);
    width += share * static_cast<double>(trial.counts.width);
    stopped += trial.finished ? 0 : 1;
  }
};

struct FormulaKind {
  const char* name;
  Heuristic heuristic;
  std::vector<std::uint32_t> densities;
  Cnf (*make)(const classic::RandomClauses&);
};

std::vector<Cell> resolution_row(const FormulaKind& kind, std::uint32_t density,
                                 const Settings& settings, Trials& trials) {
  constexpr std::array kNames = {"dp", "dp", "dr", "bdr-dp", "dcdr"};
  const std::uint32_t instances = settings.number("instances", 1, 100'000);
  std::array<Totals, kNames.size()> totals;
  std::uint32_t satisfiable = 0;
  std::uint32_t decided = 0;
  std::size_t clauses = 0;
  for (std::uint32_t instance = 0; instance < instances; ++instance) {
    const std::uint64_t seed = (settings.wide_number("seed") * 1000 + density) * 100'000 + instance;
    const Cnf cnf = kind.make({.count = density, .seed = seed});
    clauses = cnf.clauses.size();
    std::optional<bool> answer;
    for (std::size_t i = 0; i < kNames.size(); ++i) {
      const Trial trial =
          trials.run(cnf, kNames[i], {.heuristic = kind.heuristic, .backjump = i == 1});
      totals[i].add(trial, 1.0 / instances);
      if (trial.finished) answer = trial.satisfiable;
    }
    decided += answer ? 1 : 0;
    satisfiable += answer == true ? 1 : 0;
  }
  const auto& [dp, jumping, dr, bdr, dcdr] = totals;
  return {kind.name,
          clauses,
          decided == 0 ? Cell() : Cell(100.0 * satisfiable / decided),
          dr.width,
          dp.dead_ends,
          dp.stopped,
          jumping.dead_ends,
          bdr.dead_ends,
          dcdr.dead_ends,
          dr.new_clauses,
          dr.longest_clause,
          jumping.stopped + dr.stopped + bdr.stopped + dcdr.stopped,
          dp.milliseconds,
          jumping.milliseconds,
          dr.milliseconds,
          bdr.milliseconds,
          dcdr.milliseconds};
}

Table compare_resolution(const Settings& settings, Console& console) {
  using classic::RandomClauses;
  const std::vector<FormulaKind> kinds = {
      {"chain",
       Heuristic::MinDiversity,
       {11, 13, 15, 17, 19, 21},
       [](const RandomClauses& clauses) { return classic::chain_cnf(25, 5, clauses); }},
      {"tree",
       Heuristic::MinDegree,
       {11, 12, 13, 14},
       [](const RandomClauses& clauses) { return classic::km_tree_cnf(100, 1, 4, clauses); }},
      {"uniform", Heuristic::MinDegree, {50, 75, 100, 125, 150}, [](const RandomClauses& clauses) {
         return classic::uniform_cnf(25, clauses);
       }}};
  Trials trials(settings, console);
  Table table{"Resolution versus search on 3-CNFs",
              {"family", "clauses", "% sat", "width", "dp", "dp stopped", "backjump", "bdr-dp",
               "dcdr", "dr new", "dr longest", "others stopped", "dp ms", "backjump ms", "dr ms",
               "bdr-dp ms", "dcdr ms"}};
  for (const FormulaKind& kind : kinds) {
    for (const std::uint32_t density : kind.densities) {
      table.rows.push_back(resolution_row(kind, density, settings, trials));
    }
    table.plots.push_back({kind.name,
                           "clauses",
                           "mean CPU time (ms)",
                           {{"dp ms", "DP"},
                            {"backjump ms", "DP with backjumping"},
                            {"dr ms", "DR"},
                            {"bdr-dp ms", "BDR-DP(3)"},
                            {"dcdr ms", "DCDR(5)"}},
                           "family",
                           kind.name});
  }
  table.notes = {
      "chain: 25 cliques of 5 variables. tree: a (1,4)-tree of 100 cliques. uniform: 25 variables.",
      "Means over the instances. Under the name of a search: its dead ends. dr new: new clauses.",
      fmt::format("A run is stopped after {} steps, and counts with what it did until then.",
                  settings.text("steps"))};
  return table;
}

Table trade_time_for_space(const Settings& settings, Console& console) {
  constexpr std::array kNames = {"ao", "cutset", "scte"};
  Trials trials(settings, console);
  const Network network = classic::random_bayesian_network(settings.number("n", 1, 10'000), 2, 20,
                                                           settings.wide_number("seed"));
  Table table{
      fmt::format("Time for space on a Bayesian network of {} variables", network.num_variables()),
      {"bound"}};
  table.plots = {{"Time", "bound", "steps", {}}, {"Space", "bound", "values stored", {}}};
  for (const char* const name : kNames) {
    table.columns.push_back(fmt::format("{} steps", name));
    table.plots[0].series.push_back({table.columns.back(), name});
    table.columns.push_back(fmt::format("{} stored", name));
    table.plots[1].series.push_back({table.columns.back(), name});
  }
  const std::uint64_t width = trials.run(network, "ve").counts.width;
  for (std::uint32_t bound = 0; bound <= width; ++bound) {
    std::vector<Cell> row = {bound};
    for (const char* const name : kNames) {
      const Trial trial = trials.run(network, name, {.bound = bound});
      row.push_back(trial.cell(trial.counts.steps));
      row.push_back(trial.cell(trial.counts.cache_entries + trial.counts.table_entries));
    }
    table.rows.push_back(std::move(row));
  }
  table.notes = {fmt::format("The induced width is {}. stored: cache or table entries.", width),
                 trials.note()};
  return table;
}

}  // namespace

Study caching_study() {
  return {{"caching",
           "the caching schemes of #DPLL as formulas of one width grow",
           {{"n", "the most cliques", "256"}, steps_parameter("200000"), instance_seed()}},
          compare_caching};
}

Study dynamic_order_study() {
  return {{"dynamic-order",
           "static against dynamic orders on the string of pearls",
           {{"n", "the longest string", "10"}, steps_parameter("200000")}},
          compare_orders};
}

Study resolution_study() {
  return {{"resolution",
           "DP, DR, BDR-DP and DCDR on chains, trees and uniform formulas",
           {{"instances", "the formulas in each row", "20"},
            steps_parameter("200000"),
            instance_seed()}},
          compare_resolution};
}

Study time_space_study() {
  return {{"time-space",
           "ao, cutset and scte as their bound grows",
           {{"n", "the variables of the network", "30"},
            steps_parameter("100000000"),
            instance_seed()}},
          trade_time_for_space};
}

}  // namespace tracekc::cli
