#include "query/verify.hpp"

#include "query/count.hpp"
#include "tests/query/random_question.hpp"
#include "tests/support/catch.hpp"

namespace tracekc::test {
namespace {

using Lists = std::vector<std::vector<Lit>>;

std::vector<std::span<const Lit>> spans(const Lists& lists) { return {lists.begin(), lists.end()}; }

std::uint64_t assignment_of(const Model& model) {
  std::uint64_t bits = 0;
  for (const Lit literal : model) bits |= std::uint64_t{literal.positive()} << (literal.var() - 1);
  return bits;
}

void require_verdict(const std::optional<Counterexample>& found, const TruthTable& circuit,
                     const TruthTable& other) {
  REQUIRE(found.has_value() == (circuit != other));
  if (!found) return;
  const std::uint64_t at = assignment_of(found->assignment);
  REQUIRE((circuit[at] == found->satisfies_circuit && other[at] != circuit[at]));
}

/// An OBDD, which leaves the checker every implied literal and dead end to prove.
Circuit circuit_of(const TruthTable& table, const Variables& variables) {
  CircuitBuilder builder;
  std::vector<NodeId> level(table.begin(), table.end());
  for (Var variable = 1; level.size() > 1; ++variable) {
    for (std::size_t at = 0; at < level.size() / 2; ++at) {
      const NodeId low = level[2 * at];
      const NodeId high = level[2 * at + 1];
      level[at] = low == kFalse && high != kFalse && variable % 2 == 0
                      ? builder.conjoin({builder.literal(Lit(variable, true)), high})
                      : builder.decision(variable, low, high);
    }
    level.resize(level.size() / 2);
  }
  return std::move(builder).finish(level[0], variables);
}

TEST_CASE("a circuit is verified against a CNF exactly when their truth tables agree") {
  for (int seed = 0; seed < 600; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const Var count = between(random, 1, 11);
    Cnf cnf = random_cnf(random, count, between(random, 0, 3 * count), seed % 16 == 0 ? 1 : 3, 4);
    if (seed % 3 == 0) {
      cnf.variables.shown = cnf.variables.scope();
      std::erase_if(*cnf.variables.shown, [&](Var) { return random() % 3 == 0; });
    }
    const TruthTable expected = truth_table(cnf);
    TruthTable table = expected;
    if (seed % 2 == 0) {
      // One assignment to the shown variables changes its value.
      Model all;
      for (const Var variable : cnf.variables.scope()) all.emplace_back(variable, true);
      const std::uint64_t flipped = random();
      for (std::uint64_t at = 0; at < table.size(); ++at) {
        if (((at ^ flipped) & assignment_of(all)) == 0) table[at] = !table[at];
      }
    }
    std::vector<std::span<const Lit>> clauses;
    for (const auto clause : cnf.clauses) clauses.push_back(clause);
    const Circuit circuit = circuit_of(table, cnf.variables);
    require_verdict(compare_with_cnf(circuit, clauses), table, expected);
    require_verdict(compare_circuits(circuit, circuit_of(expected, cnf.variables)), table,
                    expected);
  }
}

TEST_CASE("circuits of every kind are verified against their minterms and maxterms") {
  for (int seed = 0; seed < 500; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const Var count = between(random, 0, 7);
    const Circuit circuit = CircuitMaker(random, seed % 2 == 0).make({count});
    REQUIRE(!find_shared_model(circuit));
    const TruthTable own = truth_table(circuit);
    TruthTable table = own;
    if (seed % 4 < 2) table[random() % table.size()].flip();
    Lists terms;
    Lists clauses;
    for (std::uint64_t at = 0; at < table.size(); ++at) {
      auto& list = (table[at] ? terms : clauses).emplace_back();
      for (Var variable = 1; variable <= count; ++variable) {
        list.emplace_back(variable, holds(Lit(variable, true), at) == table[at]);
      }
    }
    require_verdict(compare_with_cnf(circuit, spans(clauses)), own, table);
    require_verdict(compare_with_dnf(circuit, spans(terms)), own, table);
  }
}

TEST_CASE("one spurious model among 2^40 of a projection is found by counting") {
  // The hidden variable 41 makes this the clause of the 40 shown ones.
  Lists clauses = {{Lit(41, true)}, {Lit(41, false)}};
  Variables variables{.count = 41, .shown = std::vector<Var>()};
  CircuitBuilder builder;
  NodeId root = kFalse;
  for (Var variable = 1; variable <= 40; ++variable) {
    clauses[0].emplace_back(variable, false);
    clauses[1].emplace_back(variable, false);
    variables.shown->push_back(variable);
    root = builder.decision(variable, kTrue, root);
  }
  const Circuit right = std::move(builder).finish(root, variables);
  const CompareOptions options{[&](std::span<const Lit> literals) {
    return count_models(right, {{literals.begin(), literals.end()}});
  }};
  CHECK(!compare_with_cnf(right, spans(clauses), options));
  const auto found =
      compare_with_cnf(CircuitBuilder().finish(kTrue, variables), spans(clauses), options);
  REQUIRE(found);
  CHECK(found->satisfies_circuit);
  CHECK(std::ranges::count_if(found->assignment, &Lit::positive) == 40);
}

TEST_CASE("a projection that defines its hidden variables is proved, but not by a false witness") {
  // Variable 41 is the And of the 40 shown ones, and false. Variable 42 is in no clause.
  Lists clauses = {{Lit(41, true)}, {Lit(41, false)}};
  Variables variables{.count = 42, .shown = std::vector<Var>()};
  for (Var variable = 1; variable <= 40; ++variable) {
    clauses[0].emplace_back(variable, false);
    clauses.push_back({Lit(41, false), Lit(variable, true)});
    variables.shown->push_back(variable);
  }
  const auto not_all = [&](bool spurious, bool whole) {
    CircuitBuilder builder;
    NodeId root = spurious ? kTrue : kFalse;
    for (Var variable = 1; variable <= 40; ++variable)
      root = builder.decision(variable, kTrue, root);
    if (whole) root = builder.conjoin({root, builder.literal({41, false})});
    return std::move(builder).finish(root, whole ? Variables{42} : variables);
  };
  const bool spurious = GENERATE(false, true);
  const bool false_witness = GENERATE(false, true);
  const bool defined = GENERATE(false, true);
  if (!defined) clauses.push_back({Lit(42, true), Lit(41, false)});
  bool counted = false;
  const CompareOptions options{
      .count_projected =
          [&](std::span<const Lit> literals) {
            counted = true;
            return count_models(not_all(false, false), {{literals.begin(), literals.end()}});
          },
      .compile_unprojected = [&] { return not_all(false_witness, true); }};
  CHECK(compare_with_cnf(not_all(spurious, false), spans(clauses), options).has_value() ==
        spurious);
  CHECK(counted == (spurious || false_witness || !defined));
}

TEST_CASE("an OR whose children share a model is found, with the model") {
  CircuitBuilder builder;
  const auto literal = [&](int number) { return builder.literal(Lit::from_dimacs(number)); };
  const NodeId root = builder.deterministic_or(std::array{
      builder.conjoin({literal(1), literal(2)}), builder.conjoin({literal(1), literal(-2)}),
      builder.decision(3, literal(-1), builder.conjoin({literal(1), literal(-2)}))});
  const auto shared = find_shared_model(std::move(builder).finish(root, {3}));
  REQUIRE(shared);
  CHECK(shared->model == Model{Lit(1, true), Lit(2, false), Lit(3, true)});
}

}  // namespace
}  // namespace tracekc::test
