#include "compiler/dldd/multi_output.hpp"

#include <fmt/core.h>

#include "circuit/structure.hpp"
#include "compiler/dldd/compile.hpp"
#include "query/condition.hpp"
#include "query/count.hpp"
#include "query/fbdd.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/truth.hpp"

namespace tracekc::test {
namespace {

std::vector<bool> lineage_values(const HkTuples& tuples, const std::vector<bool>& world) {
  std::vector<bool> values(tuples.k() + 1);
  for (std::uint32_t l = 0; l <= tuples.k(); ++l) {
    for (std::uint32_t cell = 0; cell < tuples.n() * tuples.n(); ++cell) {
      const auto present = [&](std::uint32_t step) {
        return world[tuples.chain(cell / tuples.n(), cell % tuples.n(), step) - 1];
      };
      if (present(l) && present(l + 1)) values[l] = true;
    }
  }
  return values;
}

/// On every world if there are few, and otherwise on random ones of many densities.
void check_outputs(const MultiFbdd& diagram, const HkTuples& tuples, const std::vector<Lit>& theta,
                   Random& random) {
  REQUIRE(only_decides(diagram.circuit));
  REQUIRE_FALSE(find_overlap(diagram.circuit));
  const bool all = tuples.count() <= 12;
  for (std::uint32_t row = 0; row < (all ? 1U << tuples.count() : 2000U); ++row) {
    std::vector<bool> world;
    world.reserve(tuples.count());
    for (Var at = 0; at < tuples.count(); ++at) {
      world.push_back(all ? (row >> at & 1U) != 0 : random() % (2 + row % 9) == 0);
    }
    const std::vector<bool> answer = diagram.evaluate(world);
    for (const Lit literal : theta) world[literal.var() - 1] = literal.positive();
    if (answer != lineage_values(tuples, world)) FAIL("wrong outputs in world " << row);
  }
}

std::vector<Lit> random_restriction(const HkTuples& tuples, Random& random) {
  std::vector<Lit> theta;
  const std::uint32_t rarity = between(random, 2, 8);
  for (Var variable = 1; variable <= tuples.count(); ++variable) {
    if (random() % rarity == 0) theta.emplace_back(variable, random() % 6 == 0);
  }
  return theta;
}

/// Breaks the chain through each (i, j) that `keep` rejects, at a random one of its Sl.
template <class Keep>
std::vector<Lit> keeping_chains(const HkTuples& tuples, Random& random, Keep keep) {
  std::vector<Lit> theta;
  for (std::uint32_t i = 0; i < tuples.n(); ++i) {
    for (std::uint32_t j = 0; j < tuples.n(); ++j) {
      if (!keep(i, j)) {
        theta.emplace_back(tuples.chain(i, j, between(random, 1, tuples.k())), false);
      }
    }
  }
  return theta;
}

std::uint64_t lemma_bound(const HkTuples& tuples, std::uint32_t transversals) {
  return std::uint64_t{tuples.count()} << (tuples.k() + transversals + 3);
}

Circuit lineage_dldd(const std::string& f, const HkTuples& tuples) {
  return compile_dldd(combined_lineage(read_combination(f, tuples.k()), tuples));
}

}  // namespace

TEST_CASE("Lemma 5.4: the diagram is ordered, right and small under random restrictions") {
  Random random(4);
  for (int round = 0; round < 120; ++round) {
    const HkTuples tuples(between(random, 1, 3), between(random, 1, 5));
    const std::vector<Lit> theta = random_restriction(tuples, random);
    const MultiFbdd diagram = transversal_diagram(tuples, {.restriction = theta});
    check_outputs(diagram, tuples, theta, random);
    REQUIRE(classify(diagram.circuit) == CircuitClass::Obdd);
    REQUIRE(diagram.size() <= lemma_bound(tuples, independent_transversals(tuples, theta)));
  }
}

TEST_CASE("Lemma 5.4: a large domain stays small with no transversal, and with a cross of them") {
  Random random(5);
  const HkTuples tuples(3, 12);
  for (const std::uint32_t arms : {0, 1, 2}) {
    const auto theta = keeping_chains(tuples, random, [&](std::uint32_t i, std::uint32_t j) {
      return (arms > 0 && i == 5) || (arms > 1 && j == 7);
    });
    CHECK(independent_transversals(tuples, theta) == arms);
    const MultiFbdd diagram = transversal_diagram(tuples, {.restriction = theta});
    check_outputs(diagram, tuples, theta, random);
    CHECK(diagram.size() <= lemma_bound(tuples, arms));
  }
}

TEST_CASE("independent transversals are a largest matching") {
  Random random(6);
  const HkTuples tuples(2, 5);
  for (int round = 0; round < 200; ++round) {
    const std::uint64_t sparse = random();
    const std::uint64_t cells = sparse & random();
    const auto kept = [&](std::uint32_t i, std::uint32_t j) {
      return (cells >> (5 * i + j) & 1U) != 0;
    };
    std::array<std::uint32_t, 5> columns = {0, 1, 2, 3, 4};
    std::uint32_t best = 0;
    for (bool more = true; more; more = std::ranges::next_permutation(columns).found) {
      std::uint32_t matched = 0;
      for (std::uint32_t i = 0; i < 5; ++i) matched += kept(i, columns[i]) ? 1 : 0;
      best = std::max(best, matched);
    }
    REQUIRE(independent_transversals(tuples, keeping_chains(tuples, random, kept)) == best);
  }
}

TEST_CASE("Theorem 3.3: an FBDD for f(Hk) gives one for all of Hk0 to Hkk, within the bound") {
  const auto [f, k, n] =
      GENERATE(table<const char*, std::uint32_t, std::uint32_t>({{"X0 | X1", 1, 2},
                                                                 {"X0 | X1", 1, 6},
                                                                 {"X0 ^ X1", 1, 5},
                                                                 {"X0 & !X1 | X2", 2, 5},
                                                                 {kQwCombination, 3, 4},
                                                                 {kQ9Combination, 3, 4}}));
  INFO(f << " at n = " << n);
  Random random(7);
  const HkTuples tuples(k, n);
  const Circuit fbdd = to_fbdd(lineage_dldd(f, tuples));
  const MultiFbdd diagram = to_multi_output(fbdd, tuples);
  check_outputs(diagram, tuples, {}, random);
  CHECK(diagram.size() <= (std::uint64_t{k} << k) * n * n * n * diagram_size(fbdd));
  CHECK(count_models(diagram.circuit) == mpz_class(1) << tuples.count());
  for (std::uint32_t l = 0; l <= k; ++l) {
    CHECK(count_models(diagram.circuit, {.assumptions = {Lit(tuples.count() + 1 + l, true)}}) ==
          count_models(lineage_dldd(fmt::format("X{}", l), tuples)));
  }
  const std::vector<Lit> theta = {Lit(1, true), Lit(tuples.chain(1, 1, 1), false)};
  check_outputs(to_multi_output(fbdd, tuples, {.restriction = theta}), tuples, theta, random);
}

TEST_CASE("Theorem 3.3 starts with its FBDD's own test, and refuses what cannot be one") {
  const HkTuples tuples(1, 5);
  const Circuit any = to_fbdd(compile_dldd(hk_lineage(tuples)));
  for (const Var first : {tuples.chain(2, 3, 1), tuples.chain(0, 4, 2)}) {
    CircuitBuilder builder;
    std::array<NodeId, 2> sides{};
    for (const bool value : {false, true}) {
      const Circuit side = condition(any, std::array{Lit(first, value)}, {.drop = true});
      std::vector<NodeId> copies;
      for (NodeId node = 0; node < side.num_nodes(); ++node) {
        std::vector<NodeId> children;
        for (const NodeId child : side.children(node)) children.push_back(copies[child]);
        copies.push_back(builder.rebuild(side, node, children));
      }
      sides[value ? 1 : 0] = copies[side.root()];
    }
    const NodeId root = builder.decision(first, sides[0], sides[1]);
    const MultiFbdd diagram =
        to_multi_output(to_fbdd(std::move(builder).finish(root, any.variables())), tuples);
    CHECK(diagram.circuit.variable(diagram.circuit.root()) == first);
    Random random(8);
    check_outputs(diagram, tuples, {}, random);
  }
  CHECK_THROWS_AS(to_multi_output(any, tuples, {.max_nodes = 50}), NodeLimitReached);
  CHECK_THROWS_AS(to_multi_output(any, {1, 4}), InputError);
  CHECK_THROWS_WITH(to_multi_output(Circuit().with_variables(tuples.variables()), tuples),
                    ContainsSubstring("depends on all"));
  CHECK_THROWS_AS(transversal_diagram(tuples, {.restriction = {Lit(1, true), Lit(1, false)}}),
                  InputError);
}

}  // namespace tracekc::test
