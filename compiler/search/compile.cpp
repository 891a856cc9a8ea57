#include "compiler/search/compile.hpp"

#include <algorithm>

#include "compiler/search/search.hpp"
#include "compiler/search/tuning.hpp"
#include "compiler/simplify/passes.hpp"

namespace tracekc {
namespace search {
namespace {

void simplify_formula(simplify::WorkingFormula& formula, const Budget& budget,
                      const Tuning& tuning) {
  const simplify::Effort effort{3'000'000, budget};
  if (tuning.equivalences) merge_binary_cycles(formula);
  if (tuning.subsumption) subsume(formula, effort);
  if (tuning.elimination) eliminate_hidden_variables(formula, effort);
  if (formula.unsatisfiable) return;
  probe(formula, effort, {tuning.backbone, tuning.equivalences});
  if (tuning.vivification) vivify(formula, effort);
}

Guide guide_for(const simplify::WorkingFormula& formula, const CompileOptions& options) {
  const Graph graph = primal_graph(formula);
  if (!options.elimination_order.empty()) {
    const Var highest = std::ranges::max(options.elimination_order);
    std::vector<std::size_t> rank_of_input(highest + 1);
    for (std::size_t at = 0; at < options.elimination_order.size(); ++at) {
      rank_of_input[options.elimination_order[at]] = at + 1;
    }
    std::vector<std::size_t> ranks(graph.size());
    for (Var variable = 1; variable <= formula.variables; ++variable) {
      for (const Lit meaning : formula.meanings[variable]) {
        if (meaning.var() > highest) continue;
        ranks[variable - 1] = std::max(ranks[variable - 1], rank_of_input[meaning.var()]);
      }
    }
    std::vector<Vertex> order(graph.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {}, [&](Vertex vertex) { return ranks[vertex]; });
    return make_guide(EliminationTree(graph, order), formula.variables, Root::Last);
  }
  GreedyStatistics statistics;
  auto order = greedy_order(
      graph, {.max_work = 100'000'000 + 100 * graph.num_edges(), .budget = options.budget},
      &statistics);
  return make_guide(EliminationTree(graph, std::move(order), statistics.unfinished),
                    formula.variables, Root::Centre);
}

}  // namespace

Circuit compile(const Cnf& cnf, const CompileOptions& options, const Tuning& tuning) {
  simplify::WorkingFormula formula = simplify::working_formula(cnf);
  simplify_formula(formula, options.budget, tuning);
  if (formula.unsatisfiable) return Circuit().with_variables(cnf.variables);
  const BranchingWeights weights{tuning.decomposition ? 1e6 : 0, tuning.activity ? 100.0 : 0};
  Search search(formula, guide_for(formula, options), weights,
                {options.budget, tuning.learnt_limit});
  for (bool finished = false; !finished;) {
    finished = search.run(tuning.slice_ticks);
    if (options.progress) options.progress(search.statistics());
    options.budget.check();
    options.budget.check_memory(search.circuit_bytes());
    const std::size_t limit = options.budget.memory_limit;
    if ((tuning.cache_limit != 0 && search.cache_bytes() > tuning.cache_limit) ||
        (limit != 0 && search.cache_bytes() > (limit - search.circuit_bytes()) / 2) ||
        search.cache_bytes() > ComponentCache::kMaxBytes) {
      search.evict();
    }
  }
  return std::move(search).finish(cnf.variables);
}

}  // namespace search

Circuit compile(const Cnf& cnf, const CompileOptions& options) {
  return search::compile(cnf, options, {});
}

}  // namespace tracekc
