#include <algorithm>

#include "circuit/structure.hpp"
#include "compiler/classic/families.hpp"
#include "compiler/network/constraints.hpp"
#include "tests/compiler/classic/runs.hpp"
#include "tests/support/catch.hpp"

namespace tracekc::classic {
namespace {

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

TEST_CASE("the limit on steps also holds for the work beside the count") {
  // Its weights stop the search at once, but whether there is a model is a hard question.
  Cnf weightless = pigeonhole(7, 6);
  weightless.variables.weights = Weights{.listed = {}, .unlisted = {0, 0}};
  Meter deciding({}, 200);
  CHECK_THROWS_AS(solve(weightless, algorithm_named("ao-space"), {}, deciding), StepLimitReached);

  Network impossible = random_bayesian_network(40, 2, 20, 1);
  impossible.factors.push_back({{}, {0}});
  CHECK(run(impossible, "ao").counts.steps < 200);
  Meter drawing({}, 200);
  CHECK_THROWS_AS(solve(impossible, algorithm_named("ao"), {.draw = true}, drawing),
                  StepLimitReached);
}

}  // namespace
}  // namespace tracekc::classic
