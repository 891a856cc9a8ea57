#include "compiler/search/compile.hpp"

#include <unistd.h>

#include <algorithm>
#include <memory>

#include "compiler/search/planner.hpp"
#include "compiler/search/search.hpp"
#include "compiler/search/tuning.hpp"

namespace tracekc {
namespace search {
namespace {

/// A variable that others define can be left out of a count only if its weights are both 1.
std::vector<bool> droppable_variables(const Cnf& cnf) {
  std::vector<bool> droppable(cnf.variables.count + 1, true);
  if (const auto& weights = cnf.variables.weights) {
    droppable.assign(droppable.size(), weights->unlisted == WeightPair{});
    for (const auto& [variable, pair] : weights->listed) droppable[variable] = pair == WeightPair{};
  }
  return droppable;
}

/// `ticks`, and unless that is tiny, enough more for a few passes over the formula.
std::uint64_t ticks_for(const simplify::WorkingFormula& formula, std::uint64_t ticks) {
  return ticks + std::min<std::uint64_t>(ticks / 1000, 20) * formula.clauses.literals().size();
}

std::size_t physical_memory() {
  return static_cast<std::size_t>(sysconf(_SC_PHYS_PAGES)) *
         static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
}

/// Searches in rounds that grow. Between them it spends a share of the work so far on a simpler
/// formula and a better decomposition, and starts afresh when that promises a cheaper search.
/// Work is counted, not timed, so the result is the same on every run.
class Compilation {
 public:
  Compilation(const Cnf& cnf, const CompileOptions& options, const Tuning& tuning, Goal goal)
      : cnf_(cnf),
        options_(options),
        tuning_(tuning),
        simplifier_(cnf, tuning.simplify,
                    goal == Goal::Count ? droppable_variables(cnf) : std::vector<bool>()) {}

  Circuit run() {
    simplifier_.run({ticks_for(simplifier_.formula(), 2'000'000), options_.budget});
    if (simplifier_.formula().unsatisfiable) return Circuit().with_variables(cnf_.variables);
    plan();
    start_search();
    for (std::uint64_t round = ticks_for(planned_, tuning_.first_round_ticks);
         !search_for(round);) {
      spent_ += round;
      round = 2 * spent_;
      if (tuning_.replanning && !planner_->is_trivial()) replan(spent_ / 2);
    }
    return std::move(*search_).finish(cnf_.variables);
  }

 private:
  void plan() {
    planned_ = simplifier_.formula();
    if (options_.elimination_order.empty()) {
      planner_.emplace(planned_, options_.budget);
    } else {
      planner_.emplace(planned_, options_.elimination_order);
    }
  }

  void start_search() {
    search_.reset();
    search_ = std::make_unique<Search>(planned_, planner_->guide(), tuning_, options_.budget);
    search_cost_ = planner_->guide().log_cost;
  }

  void replan(std::uint64_t ticks) {
    if (!simplifier_.is_exhausted() && simplifier_.run({2 * ticks, options_.budget})) plan();
    planner_->improve(ticks);
    if (planner_->guide().log_cost < search_cost_ - telling_gain(search_cost_)) start_search();
  }

  bool search_for(std::uint64_t ticks) {
    for (const std::uint64_t end = search_->ticks() + ticks; search_->ticks() < end;) {
      const bool finished = search_->run(tuning_.slice_ticks);
      if (options_.progress) options_.progress(search_->statistics());
      if (finished) return true;
      options_.budget.check();
      keep_within_memory();
    }
    return false;
  }

  /// The cache gets half of what the circuit leaves: tables double as they grow, and the formula
  /// and the learnt clauses need room too.
  void keep_within_memory() {
    const std::size_t circuit = search_->circuit_bytes();
    options_.budget.check_memory(circuit);
    const std::size_t all =
        options_.budget.memory_limit != 0 ? options_.budget.memory_limit : physical_memory_;
    const std::size_t room = tuning_.cache_limit != 0
                                 ? tuning_.cache_limit
                                 : std::max((all - std::min(all, circuit)) / 2, all / 16);
    if (search_->cache_bytes() > std::min(room, ComponentCache::kMaxBytes)) search_->evict();
  }

  const Cnf& cnf_;
  const CompileOptions& options_;
  const Tuning& tuning_;
  std::size_t physical_memory_ = physical_memory();
  simplify::Simplifier simplifier_;
  /// The formula as it was when the planner took its graph.
  simplify::WorkingFormula planned_;
  std::optional<Planner> planner_;
  std::unique_ptr<Search> search_;
  double search_cost_ = 0;
  std::uint64_t spent_ = 0;
};

}  // namespace

Circuit compile(const Cnf& cnf, const CompileOptions& options, const Tuning& tuning, Goal goal) {
  return Compilation(cnf, options, tuning, goal).run();
}

}  // namespace search

Circuit compile(const Cnf& cnf, const CompileOptions& options) {
  return search::compile(cnf, options, {});
}

Circuit compile_for_count(const Cnf& cnf, const CompileOptions& options) {
  return search::compile(cnf, options, {}, search::Goal::Count);
}

}  // namespace tracekc
