#include "compiler/dldd/compile.hpp"

#include <fmt/core.h>

#include <set>

#include "circuit/io/circuit_file.hpp"
#include "compiler/formula/lineages.hpp"
#include "query/count.hpp"
#include "query/fbdd.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/expressions.hpp"

namespace tracekc::test {
namespace {

Circuit reread(const Circuit& circuit, Format format) {
  std::string bytes;
  Output out(bytes);
  write_circuit(circuit, format, out);
  out.flush();
  return read_circuit(Source("circuit", bytes), {.variables = circuit.variables()});
}

void check_all_forms(const Circuit& dldd, const TruthTable& expected) {
  REQUIRE(is_decomposable(dldd));
  for (const Format format : {Format::Dldd, Format::C2d, Format::D4}) {
    REQUIRE(truth_table(reread(dldd, format)) == expected);
  }
  REQUIRE(truth_table(reread(to_fbdd(dldd), Format::Dldd)) == expected);
}

TruthTable table_of_dnf(const Dnf& dnf) {
  std::uint64_t shown = 0;
  for (const Var variable : dnf.variables.scope()) shown |= std::uint64_t{1} << (variable - 1);
  TruthTable table(std::size_t{1} << dnf.variables.count);
  for (std::uint64_t row = 0; row < table.size(); ++row) {
    for (const auto term : dnf.terms) {
      if (std::ranges::all_of(term, [&](Lit literal) { return holds(literal, row); })) {
        table[row & shown] = true;
      }
    }
  }
  for (std::uint64_t row = 0; row < table.size(); ++row) table[row] = table[row & shown];
  return table;
}

std::set<Kind> kinds_in(const Circuit& circuit) {
  std::set<Kind> kinds;
  for (NodeId node = kTrue + 1; node < circuit.num_nodes(); ++node) {
    kinds.insert(circuit.kind(node));
  }
  kinds.erase(Kind::Literal);
  return kinds;
}

Circuit combination(const std::string& f, std::uint32_t k, std::uint32_t n) {
  return compile_dldd(combined_lineage(read_combination(f, k), {k, n}));
}

}  // namespace

TEST_CASE("random expressions agree with their DLDD, FBDD and .nnf on every assignment") {
  Random random(1);
  std::set<Kind> seen;
  for (int round = 0; round < 2500; ++round) {
    const auto known =
        random_expression(random, between(random, 1, 9), between(random, 0, 40), round % 5 == 0);
    INFO(known.text);
    const Circuit dldd =
        compile_dldd(expression_of(known.text), {.engine_threshold = round % 2 == 0 ? 2U : 64U});
    check_all_forms(dldd, known.table);
    seen.merge(kinds_in(dldd));
  }
  CHECK(seen == std::set{Kind::Decision, Kind::And, Kind::IndependentOr, Kind::Xor, Kind::Equiv,
                         Kind::Not});
}

TEST_CASE("random DNFs, projected or not, agree with their circuits by either search") {
  Random random(2);
  for (int round = 0; round < 600; ++round) {
    const Cnf lists = random_cnf(random, between(random, 1, 10), between(random, 0, 25),
                                 round % 40 == 0 ? 0 : 2, 5);
    Dnf dnf{lists.variables, lists.clauses};
    if (round % 3 == 0) {
      auto& shown = dnf.variables.shown.emplace();
      for (Var variable = 1; variable <= dnf.variables.count; ++variable) {
        if (random() % 4 != 0) shown.push_back(variable);
      }
    }
    for (const std::size_t threshold : {2, 1000}) {
      const Circuit dldd = compile_dldd(dnf, {.engine_threshold = threshold});
      check_all_forms(dldd, table_of_dnf(dnf));
      REQUIRE(dldd.variables() == dnf.variables);
      REQUIRE_FALSE(kinds_in(dldd).contains(Kind::Not));
    }
  }
}

TEST_CASE("a DNF with its variables far apart keeps its function and its projection") {
  constexpr Var kGap = 20'000;
  Random random(3);
  for (int round = 0; round < 40; ++round) {
    const Cnf lists = random_cnf(random, 8, between(random, 0, 12), 2, 4);
    Dnf near{lists.variables, lists.clauses};
    Dnf far{.variables = {.count = 8 * kGap}};
    for (const auto term : near.terms) {
      std::vector<Lit> spread;
      for (const Lit literal : term) spread.emplace_back(literal.var() * kGap, literal.positive());
      far.terms.add(spread);
    }
    if (round % 2 == 0) {
      near.variables.shown = {1, 4, 5, 8};
      far.variables.shown = {kGap, kGap + 1, 4 * kGap, 5 * kGap, 8 * kGap};
    }
    const Circuit dldd = compile_dldd(far, {.engine_threshold = round % 4 < 2 ? 2U : 64U});
    REQUIRE(dldd.variables() == far.variables);
    CircuitBuilder builder;
    std::vector<NodeId> copies;
    for (NodeId node = 0; node < dldd.num_nodes(); ++node) {
      std::vector<NodeId> children;
      for (const NodeId child : dldd.children(node)) children.push_back(copies[child]);
      if (dldd.kind(node) == Kind::Literal) {
        copies.push_back(
            builder.literal(Lit(dldd.variable(node) / kGap, dldd.literal(node).positive())));
      } else if (dldd.kind(node) == Kind::Decision) {
        copies.push_back(builder.decision(dldd.variable(node) / kGap, children[0], children[1]));
      } else {
        copies.push_back(builder.rebuild(dldd, node, children));
      }
    }
    const Circuit renamed = std::move(builder).finish(copies[dldd.root()], near.variables);
    REQUIRE(truth_table(renamed) == table_of_dnf(near));
  }
}

TEST_CASE("the lineages have their published model counts") {
  CHECK(count_models(compile_dldd(h0_lineage(3))) == 19759);
  CHECK(count_models(compile_dldd(h0_lineage(8))) == mpz_class("1190512760117378480074751"));
  CHECK(count_models(compile_dldd(hk_lineage({1, 3}))) == 31575);
  CHECK(count_models(compile_dldd(hk_lineage({1, 7}))) == mpz_class("9222742344438834375"));
  CHECK(count_models(compile_dldd(hk_lineage({2, 2}))) == 3774);
  CHECK(count_models(compile_dldd(hk_lineage({2, 5}))) == mpz_class("1152918801402608348"));
  CHECK(count_models(combination(kQwCombination, 3, 2)) == 47786);
  CHECK(count_models(combination(kQwCombination, 3, 4)) == mpz_class("71500169140522850"));
  CHECK(count_models(combination(kQ9Combination, 3, 2)) == 45070);
  CHECK(count_models(combination(kQ9Combination, 3, 4)) == mpz_class("71464864344123250"));
}

TEST_CASE("a combination that omits one Hkl has a DLDD of polynomial size") {
  for (const char* f :
       {"(X0 | X2) & X3", "X0 & X1 ^ X2", "(X0 | X3) & (X1 | X3) & (X0 | X1)", "X1 & X2 & !X3"}) {
    // Doubling n from 6 multiplies n^4 by 16, and n²·2^n by 256.
    CHECK(diagram_size(combination(f, 3, 12)) < 20 * diagram_size(combination(f, 3, 6)));
  }
}

TEST_CASE("a read-once DNF of 100,000 terms is one OR of its terms") {
  Dnf dnf{.variables = {.count = 200'000}};
  for (Var first = 1; first < dnf.variables.count; first += 2) {
    dnf.terms.add({Lit(first, true), Lit(first + 1, false)});
  }
  const Circuit dldd = compile_dldd(dnf);
  CHECK(dldd.kind(dldd.root()) == Kind::IndependentOr);
  CHECK(dldd.num_edges() == 300'000);
  CHECK(diagram_size(to_fbdd(dldd)) == 200'002);
}

TEST_CASE("a hierarchical lineage factors, with no decision") {
  const Circuit dldd = combination("X0", 1, 30);
  CHECK(kinds_in(dldd) == std::set{Kind::And, Kind::IndependentOr});
  CHECK(dldd.num_edges() == 30 * 30 + 3 * 30);
}

TEST_CASE("a read-once expression nested 100,000 deep reads, writes, compiles and converts") {
  constexpr int kDepth = 100'000;
  constexpr std::array kSigns = {'&', '|', '^'};
  std::string text;
  for (int level = 0; level < kDepth; ++level) {
    text += fmt::format("x{} {} !(", level, kSigns[level % 3]);
  }
  text += "y & z" + std::string(kDepth, ')');
  const Circuit dldd = compile_dldd(expression_of(text_of(expression_of(text))));
  CHECK_FALSE(kinds_in(dldd).contains(Kind::Decision));
  CHECK(diagram_size(to_fbdd(dldd)) <= 2 * kDepth + 6);
}

TEST_CASE("the parity of a long chain of products has its closed-form count") {
  // x1x2 + x2x3 + … over an even number of variables is a bent function.
  constexpr int kLength = 2000;
  std::string text = "false";
  for (int at = 1; at < kLength; ++at) text += fmt::format(" ^ x{} & x{}", at, at + 1);
  const Circuit dldd = compile_dldd(expression_of(text));
  CHECK(count_models(dldd) ==
        (mpz_class(1) << (kLength - 1)) - (mpz_class(1) << (kLength / 2 - 1)));
  CHECK(diagram_size(dldd) < 50 * kLength);
}

TEST_CASE("compiling an expression obeys the budget and refuses a shown set") {
  const Expression hard = combined_lineage(read_combination(kQwCombination, 3), {3, 20});
  CHECK_THROWS_AS(compile_dldd(hard, {.budget = {.deadline = Budget::Clock::now()}}), LimitReached);
  CHECK_THROWS_AS(compile_dldd(hard, {.budget = {.deadline = {}, .memory_limit = 1 << 20}}),
                  LimitReached);
  const Expression shown =
      expression_of("a & b").with_variables({.count = 2, .shown = std::vector<Var>{1}});
  CHECK_THROWS_WITH(compile_dldd(shown), ContainsSubstring("shown set"));
  CHECK_THROWS_WITH(text_of(shown), ContainsSubstring("shown set"));
}

}  // namespace tracekc::test
