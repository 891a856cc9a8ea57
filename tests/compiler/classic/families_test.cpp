#include "compiler/classic/families.hpp"
#include "tests/compiler/classic/runs.hpp"
#include "tests/support/catch.hpp"

namespace tracekc::classic {
namespace {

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
    if (clause.size() != 2 || clause[1].var() <= 6 || clause[1].positive()) {
      open.clauses.add(clause);
    }
  }
  CHECK(run(open, "dpll").count() == 12);
}

}  // namespace
}  // namespace tracekc::classic
