#include <cmath>

#include "compiler/classic/families.hpp"
#include "tests/compiler/classic/runs.hpp"
#include "tests/support/catch.hpp"

namespace tracekc::classic {
namespace {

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

}  // namespace
}  // namespace tracekc::classic
