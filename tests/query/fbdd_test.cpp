#include "query/fbdd.hpp"

#include <bit>
#include <cmath>

#include "circuit/diagram.hpp"
#include "circuit/lower.hpp"
#include "circuit/smooth.hpp"
#include "compiler/dldd/compile.hpp"
#include "compiler/formula/lineages.hpp"
#include "query/count.hpp"
#include "query/node_values.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/expressions.hpp"

namespace tracekc::test {
namespace {

void check_is_fbdd_for(const Circuit& fbdd, const TruthTable& expected) {
  REQUIRE(only_decides(fbdd));
  REQUIRE(is_decomposable(fbdd));
  REQUIRE(truth_table(fbdd) == expected);
}

/// The truth table of each node, by the Boolean meaning of the nodes.
std::vector<TruthTable> tables_by_node(const Circuit& circuit) {
  std::vector<TruthTable> tables;
  CircuitBuilder copy;
  std::vector<NodeId> copies;
  for (NodeId node = 0; node < circuit.num_nodes(); ++node) {
    std::vector<NodeId> children;
    for (const NodeId child : circuit.children(node)) children.push_back(copies[child]);
    copies.push_back(copy.rebuild(circuit, node, children));
    tables.push_back(truth_table(CircuitBuilder(copy).finish(copies.back(), circuit.variables())));
  }
  return tables;
}

bool is_unit_of(const TruthTable& table, Lit literal) {
  for (std::uint64_t row = 0; row < table.size(); ++row) {
    if (holds(literal, row) && !table[row]) return false;
  }
  return true;
}

void check_follows_unit_rule(const Circuit& fbdd) {
  const std::vector<TruthTable> tables = tables_by_node(fbdd);
  for (NodeId node = kTrue + 1; node < fbdd.num_nodes(); ++node) {
    const auto has_unit = [&](Var variable) {
      return is_unit_of(tables[node], Lit(variable, true)) ||
             is_unit_of(tables[node], Lit(variable, false));
    };
    REQUIRE(std::ranges::any_of(fbdd.variables().scope(), has_unit) ==
            has_unit(fbdd.variable(node)));
  }
}

}  // namespace

TEST_CASE("Theorem 2.1: the FBDD is read-once, equivalent and within the bound") {
  Random random(11);
  for (int round = 0; round < 400; ++round) {
    const auto known = random_expression(random, between(random, 1, 9), between(random, 0, 40));
    const Cnf cnf = random_cnf(random, between(random, 1, 10), between(random, 0, 14), 2, 4);
    for (const auto& [circuit, table] :
         {std::pair(compile_dldd(expression_of(known.text)), known.table),
          std::pair(compile(cnf), truth_table(cnf)),
          std::pair(smooth(compile(cnf)), truth_table(cnf))}) {
      const Circuit fbdd = to_fbdd(circuit);
      check_is_fbdd_for(fbdd, table);
      REQUIRE(static_cast<double>(diagram_size(fbdd)) <= fbdd_bound(diagram_size(circuit)));
    }
  }
}

TEST_CASE("Theorem 2.1 copies the lighter child, wherever it stands") {
  // Each level uses the one below in two ways: copying that would double the size every time.
  constexpr Var kLevels = 60;
  CircuitBuilder builder;
  NodeId below = builder.literal(Lit(1, true));
  for (Var level = 0; level < kLevels; ++level) {
    const Var first = 2 + 3 * level;
    const NodeId low = builder.conjoin({below, builder.literal(Lit(first + 1, true))});
    const NodeId high =
        builder.independent_or(std::array{below, builder.literal(Lit(first + 2, true))});
    below = builder.decision(first, low, high);
  }
  const Circuit dldd = std::move(builder).finish(below, {.count = 3 * kLevels + 1});
  CHECK(diagram_size(dldd) == 5 * kLevels + 3);
  CHECK(diagram_size(to_fbdd(dldd, {.max_nodes = 1000})) <= 3 * kLevels + 4);
}

TEST_CASE("the bound, the node limit and a d-DNNF that is no DLDD") {
  CHECK(fbdd_bound(1) == 1);
  CHECK(fbdd_bound(16) == 16 * 65536);
  const Circuit dldd = compile_dldd(h0_lineage(4));
  const std::uint64_t size = diagram_size(to_fbdd(dldd));
  CHECK_NOTHROW(to_fbdd(dldd, {.max_nodes = size}));
  CHECK_THROWS_AS(to_fbdd(dldd, {.max_nodes = size - 1}), NodeLimitReached);
  for (const std::uint64_t tiny : {0, 1, 2})
    CHECK_THROWS_AS(to_fbdd(dldd, {.max_nodes = tiny}), NodeLimitReached);
  CHECK_THROWS_AS(follow_unit_rule(dldd), InputError);
  const Circuit parity = lower(compile_dldd(expression_of("(a & b) ^ (c & d)")));
  CHECK_THROWS_WITH(to_fbdd(parity), ContainsSubstring("not a decision"));
}

TEST_CASE("Lemma 4.2: the FBDD follows the unit rule, within its factor") {
  Random random(12);
  int changed = 0;
  for (int round = 0; round < 800; ++round) {
    const bool monotone = round % 2 == 0;
    const auto known =
        random_expression(random, between(random, 1, 7), between(random, 0, 20), monotone);
    INFO(known.text);
    const Circuit fbdd = to_fbdd(compile_dldd(expression_of(known.text)));
    UnitRuleStatistics statistics;
    const Circuit ruled = follow_unit_rule(fbdd, {}, &statistics);
    check_is_fbdd_for(ruled, known.table);
    check_follows_unit_rule(ruled);
    REQUIRE(diagram_size(ruled) <=
            ((monotone ? 1 : 2) * statistics.new_units + 1) * diagram_size(fbdd));
    changed += diagram_size(ruled) != diagram_size(fbdd) ? 1 : 0;
  }
  CHECK(changed > 0);
}

TEST_CASE("Lemma 4.2 puts a late unit first") {
  // a ? (b | c) : c, in which c is a unit from the start and b becomes one.
  CircuitBuilder builder;
  const NodeId c = builder.literal(Lit(3, true));
  const NodeId root = builder.decision(1, c, builder.decision(2, c, kTrue));
  const Circuit fbdd = std::move(builder).finish(root, {.count = 3});
  const Circuit ruled = follow_unit_rule(fbdd);
  CHECK(ruled.variable(ruled.root()) == 3);
  check_is_fbdd_for(ruled, truth_table(fbdd));
}

TEST_CASE("FBDDs for Hk respect Theorem 3.1, Corollary 4.3 and Lemma 4.4") {
  for (std::uint32_t k = 0; k <= 2; ++k) {
    for (std::uint32_t n = 2; n <= 6; ++n) {
      const Circuit dldd = compile_dldd(k == 0 ? h0_lineage(n) : hk_lineage({k, n}));
      const Circuit fbdd = to_fbdd(dldd);
      const Circuit ruled = follow_unit_rule(fbdd);
      CHECK(n * diagram_size(fbdd) >= 1U << (n - 1));
      CHECK(diagram_size(ruled) >= 1U << (n - 1));
      CHECK(diagram_size(ruled) <= n * diagram_size(fbdd));
      CHECK(count_models(ruled) == count_models(dldd));
    }
  }
}

TEST_CASE("each node's count and probability are those of its truth table") {
  Random random(13);
  const Weights thirds{.listed = {}, .unlisted = {1, 2}};
  const QueryOptions options{.assumptions = {Lit(1, false)}, .weights = &thirds};
  for (int round = 0; round < 200; ++round) {
    const Circuit dldd = compile_dldd(expression_of(random_expression(random, 6, 14).text));
    const Circuit circuit = round % 3 == 0 ? lower(dldd) : dldd;
    const auto tables = tables_by_node(circuit);
    const auto counts = node_counts(circuit, options);
    const auto chances = node_probabilities(circuit, options);
    std::vector<std::uint64_t> mentioned(circuit.num_nodes());
    for (NodeId node = kTrue + 1; node < circuit.num_nodes(); ++node) {
      const Kind kind = circuit.kind(node);
      if (kind == Kind::Literal || kind == Kind::Decision)
        mentioned[node] = 1U << (circuit.variable(node) - 1);
      for (const NodeId child : circuit.children(node)) mentioned[node] |= mentioned[child];
      double count = 0;
      double chance = 0;
      for (std::uint64_t row = 0; row < 64; row += 2) {
        if (!tables[node][row]) continue;
        count += (row & ~mentioned[node]) == 0 ? 1 : 0;
        chance += std::exp2(5 - std::popcount(row)) / 243;
      }
      REQUIRE(counts[node].to_double() == count);
      REQUIRE(chances[node].to_double() == Approx(chance).margin(1e-15));
    }
  }
}

}  // namespace tracekc::test
