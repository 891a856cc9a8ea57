#include <cmath>
#include <set>

#include "compiler/classic/families.hpp"
#include "tests/compiler/classic/runs.hpp"
#include "tests/support/catch.hpp"

namespace tracekc::classic {
namespace {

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

}  // namespace
}  // namespace tracekc::classic
