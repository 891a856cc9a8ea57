#include "compiler/search/compile.hpp"

#include "compiler/search/tuning.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/truth.hpp"

namespace tracekc {
namespace {

search::Tuning random_tuning(test::Random& random) {
  search::Tuning tuning;
  for (bool* technique :
       {&tuning.backbone, &tuning.equivalences, &tuning.subsumption, &tuning.vivification,
        &tuning.elimination, &tuning.decomposition, &tuning.activity}) {
    *technique = random() % 2 == 0;
  }
  if (random() % 2 == 0) {
    tuning.cache_limit = 1;
    tuning.learnt_limit = 2;
    tuning.slice_ticks = 300;
  }
  return tuning;
}

}  // namespace

TEST_CASE("the circuit agrees with the formula on every assignment") {
  test::Random random(1);
  for (int round = 0; round < 4000; ++round) {
    const Var variables = test::between(random, 1, 11);
    Cnf cnf = test::random_cnf(random, variables, test::between(random, 0, 4 * variables),
                               test::between(random, 1, 12) == 1 ? 1 : 2 + round % 2, 4);
    if (round % 3 == 0) {
      cnf.variables.shown.emplace();
      for (Var variable = 1; variable <= variables; ++variable) {
        if (random() % 3 != 0) cnf.variables.shown->push_back(variable);
      }
    }
    INFO("round " << round);
    const Circuit circuit = search::compile(cnf, {}, random_tuning(random));
    REQUIRE(test::truth_table(circuit) == test::truth_table(cnf));
    REQUIRE(test::is_decomposable(circuit));
  }
}

}  // namespace tracekc
