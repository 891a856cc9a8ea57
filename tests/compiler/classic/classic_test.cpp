#include <algorithm>
#include <cmath>
#include <set>

#include "circuit/structure.hpp"
#include "compiler/classic/and_or_graph.hpp"
#include "compiler/classic/families.hpp"
#include "compiler/classic/orders.hpp"
#include "compiler/classic/resolution.hpp"
#include "compiler/classic/search_tree.hpp"
#include "compiler/classic/solve.hpp"
#include "compiler/network/constraints.hpp"
#include "compiler/network/shape.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/networks.hpp"

namespace tracekc::classic {
namespace {

using test::between;
using test::cnf_of;
using test::Random;

struct Run {
  Solution solution;
  Statistics counts;

  [[nodiscard]] const mpz_class& count() const { return std::get<mpz_class>(solution.value); }
  [[nodiscard]] double real() const { return std::get<Real>(solution.value).to_double(); }
};

template <class Problem>
Run run(const Problem& problem, std::string_view name, const SolveOptions& options = {}) {
  Meter meter;
  Solution solution = solve(problem, algorithm_named(name), options, meter);
  return {std::move(solution), meter.counts};
}

/// Options that follow an ordering of Rish and Dechter, whose last variable is eliminated first.
SolveOptions along(const std::vector<Var>& ordering) {
  SolveOptions options;
  options.order.assign(ordering.rbegin(), ordering.rend());
  for (auto& variable : options.order) --variable;
  return options;
}

SolveOptions random_options(Random& random, std::uint32_t variables) {
  SolveOptions options{.dynamic = between(random, 0, 2) == 0,
                       .bound = between(random, 0, 4),
                       .lookahead = static_cast<Lookahead>(between(random, 0, 3)),
                       .backjump = between(random, 0, 1) == 0};
  if (between(random, 0, 1) == 0) options.order = test::random_order(random, variables);
  return options;
}

Cnf random_formula(Random& random) {
  const Var variables = between(random, 1, 10);
  if (between(random, 0, 3) == 0) {
    return km_tree_cnf(3, 1, 3, {.count = between(random, 2, 11), .seed = random()});
  }
  const std::uint32_t shortest = between(random, 0, 30) == 0 ? 0 : between(random, 1, 3);
  return test::random_cnf(random, variables, between(random, 0, 5 * variables) * (shortest + 1) / 4,
                          shortest, between(random, 3, 4));
}

std::uint64_t bits_of(const std::vector<Lit>& model) {
  std::uint64_t bits = 0;
  for (const Lit literal : model) bits |= std::uint64_t{literal.positive()} << (literal.var() - 1);
  return bits;
}

std::set<Clause> added(const Cnf& cnf, const Run& result) {
  const std::vector<Clause> all = clause_set(*result.solution.extension);
  std::set<Clause> clauses(all.begin(), all.end());
  for (const Clause& clause : clause_set(cnf)) clauses.erase(clause);
  return clauses;
}

std::set<Clause> clauses_of(const std::vector<std::vector<int>>& lists) {
  const std::vector<Clause> clauses = clause_set(cnf_of(9, lists));
  return {clauses.begin(), clauses.end()};
}

Clause clause_of(const std::vector<int>& literals) { return *clauses_of({literals}).begin(); }

enum : int { A = 1, B, C, D, E, F, G };

TEST_CASE("every algorithm agrees with brute force on random formulas") {
  Random random(1);
  for (int round = 0; round < 200; ++round) {
    const Cnf cnf = random_formula(random);
    const test::TruthTable truth = test::truth_table(cnf);
    const auto models = std::ranges::count(truth, true);
    for (const Algorithm& algorithm : algorithms()) {
      INFO("round " << round << ", " << algorithm.name);
      SolveOptions options = random_options(random, cnf.variables.count);
      options.heuristic = static_cast<Heuristic>(between(random, 0, 5));
      options.trace = between(random, 0, 1) == 0;
      const Run result = run(cnf, algorithm.name, options);
      const Solution& solution = result.solution;
      REQUIRE(solution.satisfiable == (models > 0));
      if (algorithm.has(kTrace | kSemiring)) {
        REQUIRE(result.count() == models);
      } else {
        REQUIRE(solution.models.size() == (models > 0 ? 1 : 0));
        REQUIRE((models == 0 || truth[bits_of(solution.models[0])]));
      }
      if (algorithm.has(kTrace) && options.trace) {
        REQUIRE(test::truth_table(*solution.trace) == truth);
        REQUIRE(test::is_decomposable(*solution.trace));
        if (algorithm.name == "dpll" || algorithm.name == "dpll-simple-cache") {
          REQUIRE(classify(*solution.trace) <=
                  (options.dynamic ? CircuitClass::Fbdd : CircuitClass::Obdd));
        }
      }
      if (algorithm.has(kExtension) && algorithm.name != "dcdr") {
        REQUIRE(test::truth_table(*solution.extension) == truth);
      }
    }
  }
}

TEST_CASE("weighted counts agree with brute force, and weights never decide satisfiability") {
  Random random(2);
  for (int round = 0; round < 80; ++round) {
    Cnf cnf = random_formula(random);
    const bool negative = round % 2 == 0;
    const auto weight = [&] {
      return mpq_class(mpq_class(static_cast<int>(between(random, 0, 5)) - (negative ? 2 : 0)) / 3);
    };
    Weights& weights = cnf.variables.weights.emplace();
    for (Var v = 1; v <= cnf.variables.count; ++v) weights.listed[v] = {weight(), weight()};
    const test::TruthTable truth = test::truth_table(cnf);
    mpq_class expected = 0;
    for (std::uint64_t bits = 0; bits < truth.size(); ++bits) {
      mpq_class product = truth[bits] ? 1 : 0;
      for (Var v = 1; v <= cnf.variables.count; ++v) {
        product *= weights.of(Lit(v, test::holds(Lit(v, true), bits)));
      }
      expected += product;
    }
    for (const Algorithm& algorithm : algorithms()) {
      if (!algorithm.has(negative ? kTrace : kTrace | kSemiring)) continue;
      INFO("round " << round << ", " << algorithm.name);
      const Run result = run(cnf, algorithm.name, random_options(random, cnf.variables.count));
      REQUIRE(result.real() == Approx(expected.get_d()).epsilon(1e-12));
      REQUIRE(result.solution.satisfiable == (std::ranges::count(truth, true) > 0));
    }
  }
}

TEST_CASE("every sum of products agrees with brute force on mixed networks, in each semiring") {
  Random random(3);
  for (int round = 0; round < 120; ++round) {
    const VariableId size = between(random, 1, 8);
    Network network = test::random_network(random, size, between(random, 0, 9));
    const auto literal = [&] {
      const VariableId id = between(random, 0, size - 1);
      return StateLiteral{id, between(random, 0, network.variables[id].size - 1), round % 3 != 0};
    };
    const StateClause clause = {literal(), literal(), literal()};
    const StateLiteral seen = literal();
    const test::Enumerated expected = test::enumerate(network, [&](const std::vector<State>& at) {
      return at[seen.variable] == seen.state && std::ranges::any_of(clause, [&](StateLiteral one) {
               return (at[one.variable] == one.state) == one.positive;
             });
    });
    add_clause(network, clause);
    network = observed(network, {{seen.variable, seen.state}});

    for (const Algorithm& algorithm : algorithms()) {
      if (!algorithm.has(kSemiring)) continue;
      INFO("round " << round << ", " << algorithm.name);
      const auto in = [&](SemiringKind semiring) {
        SolveOptions options = random_options(random, size);
        options.semiring = semiring;
        return run(network, algorithm.name, options);
      };
      const Run sum = in(SemiringKind::SumProduct);
      REQUIRE(sum.real() == Approx(expected.sum).epsilon(1e-12));
      REQUIRE(in(SemiringKind::MaxProduct).real() == Approx(expected.max).epsilon(1e-12));
      REQUIRE(in(SemiringKind::MaxSum).real() == Approx(expected.max).epsilon(1e-12));
      REQUIRE(in(SemiringKind::Count).count() == expected.solutions);
      REQUIRE(in(SemiringKind::Boolean).solution.satisfiable == (expected.solutions > 0));
      if (algorithm.name != "join-tree" || expected.solutions == 0) continue;
      REQUIRE(sum.solution.marginals.size() == expected.sums.size());
      for (std::size_t i = 0; i < expected.sums.size(); ++i) {
        REQUIRE(sum.solution.marginals[i] == Approx(expected.sums[i] / expected.sum));
      }
    }
  }
}

TEST_CASE("entailment and the models of an extension agree with brute force") {
  Random random(4);
  for (int round = 0; round < 150; ++round) {
    INFO("round " << round);
    const Cnf cnf = random_formula(random);
    const test::TruthTable truth = test::truth_table(cnf);
    SolveOptions options = random_options(random, cnf.variables.count);
    options.models = UINT64_MAX;
    std::vector<bool> expected;
    const Cnf queries = test::random_cnf(random, cnf.variables.count, 8, 0, 4);
    for (const std::span<const Lit> query : queries.clauses) {
      options.queries.emplace_back(query.begin(), query.end());
      bool entailed = true;
      for (std::uint64_t bits = 0; bits < truth.size(); ++bits) {
        const auto holds = [&](Lit literal) { return test::holds(literal, bits); };
        if (truth[bits] && std::ranges::none_of(query, holds)) entailed = false;
      }
      expected.push_back(entailed);
    }
    REQUIRE(run(cnf, "tc", options).solution.entailed == expected);
    REQUIRE(run(cnf, "ctc", options).solution.entailed == expected);
    const Solution resolved = run(cnf, "dr", options).solution;
    REQUIRE(resolved.entailed == expected);
    test::TruthTable listed(truth.size());
    for (const std::vector<Lit>& model : resolved.models) listed[bits_of(model)] = true;
    REQUIRE(listed == truth);
    REQUIRE(std::ssize(resolved.models) == std::ranges::count(truth, true));
  }
}

TEST_CASE("the searches agree with elimination on formulas too large for brute force") {
  for (std::uint64_t seed = 0; seed < 12; ++seed) {
    const Cnf cnf = seed % 2 == 0 ? uniform_cnf(16, {.count = 70, .seed = seed})
                                  : km_tree_cnf(6, 2, 3, {.count = 14, .seed = seed});
    const mpz_class expected = run(cnf, "ve").count();
    Random random(seed);
    for (const Algorithm& algorithm : algorithms()) {
      if (algorithm.name == "tc" || algorithm.name == "ctc") continue;
      INFO("seed " << seed << ", " << algorithm.name);
      SolveOptions options = random_options(random, cnf.variables.count);
      options.order.clear();
      const Run result = run(cnf, algorithm.name, options);
      REQUIRE(result.solution.satisfiable == (expected > 0));
      if (algorithm.has(kTrace | kSemiring)) REQUIRE(result.count() == expected);
    }
  }
}

TEST_CASE("Bacchus et al., Example 6: a cache solves (y or z) once instead of twice") {
  const Cnf cnf = cnf_of(4, {{1, 2}, {3, 4}});
  const Run plain = run(cnf, "dpll", {.dynamic = true});
  const Run cached = run(cnf, "dpll-simple-cache", {.dynamic = true});
  CHECK(plain.count() == 9);
  CHECK(plain.counts.nodes == 6);
  CHECK(cached.counts.nodes == 4);
  CHECK(cached.counts.cache_hits == 1);
}

TEST_CASE("Bacchus et al., Example 7: interleaved components are still solved apart") {
  const int x = 7;
  const Cnf cnf =
      cnf_of(7, {{A, B, C, x}, {-A, B, C}, {A, -B, C}, {D, E, F, x}, {-D, E, F}, {D, -E, F}});
  const Advice figure = [](const Assignment& assignment) -> VariableId {
    for (const int variable : std::initializer_list<int>{x, A, D, B}) {
      if (!assignment.is_set(variable - 1)) return variable - 1;
    }
    return F - 1;
  };
  const Run interleaved = run(cnf, "dpll-cache", {.dynamic = true, .advice = figure});
  const Run apart = run(cnf, "ddp", {.dynamic = true, .advice = figure});
  CHECK(interleaved.count() == 5 * 5 + 6 * 6);
  // A branch of ddp has x and the variables of one component.
  CHECK(apart.counts.height <= 4);
  CHECK(interleaved.counts.height > 4);
  CHECK(interleaved.counts.nodes <= apart.counts.nodes);
}

TEST_CASE("Bacchus et al., Example 5: AND/OR search along the pseudo tree of Figure 4") {
  Network network;
  for (int id = 1; id <= 5; ++id) network.variables.push_back({std::to_string(id), 2});
  for (const std::vector<VariableId>& scope :
       {std::vector<VariableId>{0, 1, 2}, {0, 3}, {1, 4}, {2, 4}}) {
    network.factors.push_back({scope, std::vector<double>(1U << scope.size(), 1)});
  }
  const SolveOptions options = along({1, 4, 2, 3, 5});
  CHECK(run(network, "ao-space", options).counts.nodes == 1 + 2 + 2 + 4 + 8);
  // Variable 5 has the context {2, 3}, the one cache that is not dead.
  CHECK(run(network, "ao-cache", options).counts.nodes == 1 + 2 + 2 + 4 + 4);
  CHECK(run(network, "ao", options).counts.cache_entries == 4);
}

TEST_CASE("Rish and Dechter, Examples 1 to 3: directional extensions") {
  const Cnf first = cnf_of(5, {{-C}, {A, B, C}, {-A, B, E}, {-B, C, D}});
  const Run result = run(first, "dr", along({E, D, C, B, A}));
  CHECK(added(first, result) == clauses_of({{B, C, E}, {C, D, E}, {D, E}}));
  CHECK(result.solution.models[0] == clause_of({-A, B, -C, D, -E}));
  CHECK(result.counts.width == 3);

  const Cnf second = cnf_of(5, {{B, A}, {C, -A}, {D, A}, {E, -A}});
  CHECK(added(second, run(second, "dr", along({E, B, C, D, A}))) ==
        clauses_of({{C, D}, {D, E}, {B, C}, {B, E}}));
  CHECK(added(second, run(second, "dr", along({A, B, C, D, E}))).empty());

  const Cnf third = cnf_of(5, {{-A, B}, {A, -C}, {-B, D}, {C, D, E}});
  CHECK(added(third, run(third, "dr", along({A, B, C, D, E}))).empty());
  CHECK(added(third, run(third, "dr", along({D, E, C, B, A}))) ==
        clauses_of({{B, -C}, {-C, D}, {E, D}}));
}

TEST_CASE("Rish and Dechter, Example 5: zero diversity adds no clause, whatever the width") {
  const Cnf cnf = cnf_of(7, {{G, E, -F}, {G, -E, D}, {-A, F}, {A, -E}, {-B, C, -E}, {B, C, D}});
  const Statistics counts = run(cnf, "dr", along({A, B, C, D, E, F, G})).counts;
  CHECK(counts.diversity == 0);
  CHECK(counts.width == 4);
  CHECK(counts.new_clauses == 0);
}

TEST_CASE("Rish and Dechter, Example 6: the cliques hold their prime implicates") {
  const Cnf cnf = cnf_of(5, {{-A, B}, {A, -C}, {-B, D}, {C, D, E}});
  SolveOptions options = along({A, B, C, D, E});
  options.queries = {clause_of({C, B, D}), clause_of({D, E})};
  const Run result = run(cnf, "ctc", options);
  // The induced graph also has the clique BCD, through which ABC and CDE meet.
  CHECK(added(cnf, result) == clauses_of({{-C, B}, {-C, D}, {D, E}}));
  CHECK(result.solution.entailed == std::vector{false, true});
}

TEST_CASE("Rish and Dechter, Figures 17 and 29: DP and DCDR") {
  const Run refuted = run(cnf_of(3, {{-A, B}, {-C, A}, {-B}, {C}}), "dp");
  CHECK_FALSE(refuted.solution.satisfiable);
  CHECK(refuted.counts.nodes == 0);

  const auto cutset = [](const std::vector<int>& about_a) {
    const Cnf cnf = cnf_of(5, {{-C, E}, {A, B, C, D}, {-A, B, E, D}, {-B, C, D}, about_a});
    return run(cnf, "dcdr", {.bound = 2}).counts.cutset;
  };
  CHECK(cutset({A, -A}) > 0);
  CHECK(cutset({-A}) == 0);
  CHECK(cutset({A}) == 1);
}

TEST_CASE("backjumping does not refute the end of a chain again for each model of its start") {
  // Ten pairs with two models each, and then all eight clauses over three variables.
  std::vector<std::vector<int>> clauses;
  for (int x = 1; x < 21; x += 2) {
    clauses.push_back({x, x + 1});
    clauses.push_back({-x, -x - 1});
  }
  for (int i = 0; i < 8; ++i) {
    clauses.push_back({i % 2 == 0 ? 21 : -21, i / 2 % 2 == 0 ? 22 : -22, i < 4 ? 23 : -23});
  }
  CHECK(run(cnf_of(23, clauses), "dp").counts.dead_ends == 4 << 10);
  CHECK(run(cnf_of(23, clauses), "dp", {.backjump = true}).counts.dead_ends == 4);
}

/// Variables of `states` states, and a table on each edge.
Network pairwise(VariableId variables, State states,
                 const std::vector<std::vector<VariableId>>& edges, bool (*allows)(State, State)) {
  Network network;
  for (VariableId id = 0; id < variables; ++id) {
    network.variables.push_back({std::to_string(id), states});
  }
  for (const std::vector<VariableId>& edge : edges) {
    Factor& factor = network.factors.emplace_back(Factor{edge, {}});
    for (State at = 0; at < states * states; ++at) {
      factor.values.push_back(allows(at / states, at % states) ? 1 : 0);
    }
  }
  return network;
}

TEST_CASE("Dechter, Examples 8.1.1 and 8.2.1: colouring a tree") {
  const Network network = pairwise(7, 3, {{0, 1}, {0, 2}, {1, 3}, {1, 4}, {2, 5}, {2, 6}},
                                   [](State a, State b) { return a != b; });
  const SolveOptions options = along({1, 2, 3, 4, 5, 6, 7});
  const Run tree = run(network, "ao-space", options);
  CHECK(tree.real() == 3 * 64);
  CHECK(tree.counts.nodes == 1 + 2 * 3 + 4 * 6);
  Meter meter;
  const PseudoTree pseudo(EliminationTree(hypergraph_of(network).primal_graph(), options.order));
  CHECK(context_minimal_graph(network, pseudo, meter).or_nodes.size() == 1 + 6 * 3);
  CHECK(run(network, "ao-cache", options).counts.nodes == 1 + 6 * 3);
}

TEST_CASE("Dechter, Example 9.2.7: more propagation leaves less of a chain of less-thans") {
  const Network network =
      pairwise(4, 4, {{0, 1}, {1, 2}, {2, 3}}, [](State a, State b) { return a < b; });
  const auto work = [&](Lookahead lookahead) {
    SolveOptions options = along({1, 2, 3, 4});
    options.bound = 0;
    options.lookahead = lookahead;
    const Run result = run(network, "ao-cpe", options);
    CHECK(result.real() == 1);
    return result.counts;
  };
  CHECK(work(Lookahead::Forward).nodes < work(Lookahead::None).nodes);
  CHECK(work(Lookahead::Relational).nodes <= work(Lookahead::Forward).nodes);
  CHECK(work(Lookahead::Arc).nodes == 4);
  CHECK(work(Lookahead::Arc).dead_ends == 0);
}

TEST_CASE("Dechter, Example 7.2.5: separators of 1 give the non-separable components") {
  // A to J: the components are ABCD, CEF, EHI and FGJ.
  const Network network = pairwise(10, 2,
                                   {{0, 3},
                                    {0, 1},
                                    {3, 2},
                                    {1, 2},
                                    {2, 4},
                                    {2, 5},
                                    {4, 5},
                                    {4, 7},
                                    {4, 8},
                                    {7, 8},
                                    {5, 6},
                                    {5, 9},
                                    {6, 9}},
                                   [](State, State) { return true; });
  const Graph graph = hypergraph_of(network).primal_graph();
  Random random(5);
  for (int round = 0; round < 50; ++round) {
    const PseudoTree tree(
        EliminationTree(graph, block_order(graph, test::random_order(random, 10))));
    std::set<std::set<Vertex>> clusters;
    for (const SearchTree::Node& node : cluster_tree(tree, 1).nodes) {
      std::set<Vertex> cluster(node.variables.begin(), node.variables.end());
      cluster.insert(node.context.begin(), node.context.end());
      if (cluster.size() > 1) clusters.insert(cluster);
    }
    REQUIRE(clusters == std::set<std::set<Vertex>>{{0, 1, 2, 3}, {2, 4, 5}, {4, 7, 8}, {5, 6, 9}});
  }
  // The cycles ABCD, EHI and FGJ are disjoint.
  CHECK(run(network, "cutset").counts.cutset == 3);
}

TEST_CASE("dpll is exponential on disjoint clauses, and dpll-cache linear") {
  for (const bool dynamic : {false, true}) {
    for (const std::uint32_t n : {4U, 8U}) {
      // Each clause takes 3 nodes, and has 3 paths that satisfy it.
      CHECK(run(disjoint_clauses(n, 3), "dpll", {.dynamic = dynamic}).counts.nodes >=
            std::pow(3, n));
    }
    for (const std::uint32_t n : {4U, 8U, 2000U}) {
      const Run cached = run(disjoint_clauses(n, 3), "dpll-cache", {.dynamic = dynamic});
      mpz_class expected;
      mpz_ui_pow_ui(expected.get_mpz_t(), 7, n);
      CHECK(cached.count() == expected);
      CHECK(cached.counts.nodes == 3 * n);
    }
  }
}

TEST_CASE("dpll-space keeps a linear cache, and the searches in linear space stay polynomial") {
  for (const std::uint32_t cliques : {8U, 16U, 48U}) {
    const Cnf cnf = km_tree_cnf(cliques, 2, 2, {.count = 2});
    const Run space = run(cnf, "dpll-space");
    const Run cache = run(cnf, "dpll-cache");
    CHECK(space.count() == cache.count());
    CHECK(space.counts.cache_entries <= cnf.variables.count);
    CHECK(cache.counts.cache_entries > cnf.variables.count);
    CHECK(cache.counts.nodes <= cnf.variables.count << (cache.counts.width + 1));
  }
  std::vector<std::vector<int>> path;
  for (int variable = 1; variable < 128; ++variable) path.push_back({variable, variable + 1});
  for (const char* const name : {"ddp", "dpll-space", "rc-space", "ao-space"}) {
    INFO(name);
    CHECK(run(cnf_of(128, path), name).counts.nodes <= 2 * 128 * 128);
  }
}

TEST_CASE("an extension has at most n·3^(w+1) clauses, and bounded resolution keeps its bound") {
  for (std::uint64_t seed = 0; seed < 20; ++seed) {
    const Cnf cnf = km_tree_cnf(40, 3, 2, {.count = 5, .seed = seed});
    const Run result = run(cnf, "dr");
    CHECK(result.counts.width <= 4);
    CHECK(cnf.clauses.size() + result.counts.new_clauses <=
          cnf.variables.count * std::pow(3, result.counts.width + 1));
    CHECK(run(cnf, "bdr-dp", {.bound = 0}).counts.new_clauses == 0);
    for (const Clause& clause : added(cnf, run(cnf, "bdr-dp", {.bound = 2}))) {
      CHECK(clause.size() <= 2);
    }
    CHECK(run(cnf, "dcdr", {.bound = 8}).counts.nodes == 0);
  }
}

TEST_CASE("a context-minimal graph is within n·k^(w+1), and so are the searches that cache") {
  for (std::uint64_t seed = 0; seed < 10; ++seed) {
    const Network network = random_bayesian_network(60, 2, 5, seed);
    const Graph graph = hypergraph_of(network).primal_graph();
    const EliminationTree tree(graph, find_order(graph));
    const std::uint64_t limit = std::uint64_t{60} << (tree.width() + 1);
    Meter meter;
    const AndOrGraph minimal = context_minimal_graph(network, PseudoTree(tree), meter);
    CHECK(minimal.and_nodes.size() <= limit);
    CHECK(run(network, "ao-cache").counts.nodes == minimal.or_nodes.size());
    CHECK(run(network, "ao").counts.nodes == minimal.or_nodes.size());
    CHECK(run(network, "ao").counts.cache_entries < run(network, "ao-cache").counts.cache_entries);
    for (const char* const name :
         {"ve", "rc-cache", "rc-cache-plus", "ao-cache-plus", "sumprod-dpll-cache"}) {
      INFO(name);
      const Run result = run(network, name);
      CHECK(result.real() == Approx(1));
      CHECK(result.counts.steps <= 2 * limit);
    }
  }
}

TEST_CASE("a bound holds the space of ao, cutset, vec and scte") {
  const Network network = random_bayesian_network(16, 3, 8, 1);
  for (std::uint32_t bound = 0; bound < 5; ++bound) {
    for (const char* const name : {"ao", "cutset", "vec", "scte"}) {
      INFO(name << " " << bound);
      const Statistics counts = run(network, name, {.bound = bound}).counts;
      CHECK(counts.cache_entries + counts.table_entries <= 17U << bound);
    }
    CHECK(run(network, "vec", {.bound = bound}).counts.steps <=
          run(network, "cutset", {.bound = bound}).counts.steps);
  }
}

TEST_CASE("the families have the models and the sizes that the papers give") {
  CHECK(run(pigeonhole(5, 4), "dpll-cache").count() == 0);
  CHECK(run(pigeonhole(4, 4), "dpll-cache").count() == 24);
  CHECK(chain_cnf(25, 5, {.count = 11}).clauses.size() == 299);
  CHECK(km_tree_cnf(100, 2, 4, {.count = 11}).variables.count == 402);
  CHECK(uniform_cnf(9, {.count = 9}).clauses != uniform_cnf(9, {.count = 9, .seed = 2}).clauses);
  CHECK_THROWS_AS(uniform_cnf(2, {.count = 1}), InputError);

  const Cnf pearls = string_of_pearls(5, 5);
  const Run fixed = run(pearls, "dpll-cache");
  const Run bisected = run(pearls, "dpll", {.dynamic = true, .advice = bisect_pearls(5, 5)});
  CHECK(bisected.count() == 0);
  CHECK(bisected.counts.nodes < fixed.counts.nodes);
  // Without its blue end the string is all red, in 3·2 ways, and the spare pearl has any colour.
  Cnf open{string_of_pearls(2, 3).variables};
  const Cnf closed = string_of_pearls(2, 3);
  for (const std::span<const Lit> clause : closed.clauses) {
    if (clause.size() != 2 || clause[1].var() <= 6 || clause[1].positive())
      open.clauses.add(clause);
  }
  CHECK(run(open, "dpll").count() == 12);
}

TEST_CASE("every algorithm obeys its limits, and keeps its counts when it stops") {
  const Cnf cnf = pigeonhole(8, 7);
  const std::atomic<bool> cancelled = true;
  for (const Algorithm& algorithm : algorithms()) {
    INFO(algorithm.name);
    SolveOptions options;
    for (Vertex vertex = 0; vertex < cnf.variables.count; ++vertex) options.order.push_back(vertex);
    for (Meter meter : {Meter({}, 100), Meter({.deadline = {}, .memory_limit = 800}),
                        Meter({.deadline = {}, .cancelled = &cancelled})}) {
      CHECK_THROWS_AS(solve(cnf, algorithm, options, meter), LimitReached);
      CHECK(meter.counts.width > 0);
    }
  }
}

TEST_CASE("a path takes linear work wherever the bound is n·exp(w)") {
  constexpr int kLength = 2000;
  std::vector<std::vector<int>> path;
  for (int variable = 1; variable < kLength; ++variable) path.push_back({-variable, variable + 1});
  const Cnf cnf = cnf_of(kLength, path);
  for (const char* const name : {"ve", "rc-cache", "ao-cache", "ao-cache-plus", "cutset", "scte",
                                 "dr", "dcdr", "tc", "ctc"}) {
    INFO(name);
    const Run result = run(cnf, name);
    CHECK(result.solution.satisfiable);
    CHECK(result.counts.steps <= 12 * kLength);
  }
}

}  // namespace
}  // namespace tracekc::classic
