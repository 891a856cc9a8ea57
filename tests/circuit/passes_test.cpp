#include <algorithm>
#include <numeric>
#include <set>

#include "circuit/bitmap_check.hpp"
#include "circuit/builder.hpp"
#include "circuit/dense_check.hpp"
#include "circuit/lower.hpp"
#include "circuit/smooth.hpp"
#include "circuit/structure.hpp"
#include "circuit/variable_sets.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/random_circuit.hpp"

namespace tracekc {
namespace {

using test::between;
using Numbers = std::set<std::uint32_t>;

std::vector<Numbers> explicit_sets(const Circuit& circuit) {
  std::vector<Numbers> sets(circuit.num_nodes());
  for (NodeId node = 2; node < circuit.num_nodes(); ++node) {
    for (const NodeId child : circuit.children(node)) {
      sets[node].insert(sets[child].begin(), sets[child].end());
    }
    if (circuit.kind(node) <= Kind::Decision) sets[node].insert(circuit.variable(node));
  }
  return sets;
}

Numbers numbers_in(std::span<const Range> ranges) {
  Numbers numbers;
  for (const Range range : ranges) {
    for (std::uint32_t number = range.begin; number < range.end; ++number) numbers.insert(number);
  }
  return numbers;
}

/// Takes every OR for a sum, so it is the number of models only of a deterministic, smooth circuit.
std::uint64_t sum_of_products(const Circuit& circuit) {
  std::vector<std::uint64_t> values(circuit.num_nodes(), 1);
  values[kFalse] = 0;
  for (NodeId node = 2; node < circuit.num_nodes(); ++node) {
    const bool product = circuit.kind(node) == Kind::And || circuit.kind(node) == Kind::Literal;
    values[node] = product ? 1 : 0;
    for (const NodeId child : circuit.children(node)) {
      values[node] = product ? values[node] * values[child] : values[node] + values[child];
    }
  }
  return values[circuit.root()];
}

std::vector<Var> shuffled_variables(Var count) {
  std::vector<Var> variables(count);
  std::iota(variables.begin(), variables.end(), 1);
  test::Random random(5);
  for (Var at = 1; at < count; ++at) std::swap(variables[at], variables[between(random, 0, at)]);
  return variables;
}

}  // namespace

TEST_CASE("pooled sets agree with explicit ones, and equal sets are one value") {
  test::Random random(1);
  for (const std::uint32_t limit : {70U, 1100U, 5000U, 40'000'000U}) {
    SetPool pool(limit);
    std::vector<std::pair<SetPool::Set, Numbers>> sets{{SetPool::kEmpty, {}}};
    const auto any = [&] { return sets[between(random, 0, sets.size() - 1)]; };
    for (int round = 0; round < 150; ++round) {
      auto [set, numbers] = any();
      const auto [other, other_numbers] = any();
      if (round % 3 == 0) {
        set = pool.unite(set, other);
        numbers.insert(other_numbers.begin(), other_numbers.end());
      } else {
        const std::uint32_t stride = round % 3 == 1 ? 1 : between(random, 2, limit / 8);
        std::uint32_t number = between(random, 0, limit - 1);
        for (auto left = between(random, 1, 700); left-- > 0 && number < limit; number += stride) {
          pool.stage(SetPool::single(number));
          numbers.insert(number);
        }
        set = pool.unite_staged(set);
      }
      REQUIRE(pool.size(set) == numbers.size());

      SetPool::Set one_by_one = SetPool::kEmpty;
      for (const auto number : numbers)
        one_by_one = pool.unite(SetPool::single(number), one_by_one);
      REQUIRE(one_by_one == set);

      std::vector<Range> ranges;
      pool.subtract(set, other, ranges);
      Numbers difference = numbers;
      for (const auto number : other_numbers) difference.erase(number);
      REQUIRE((numbers_in(ranges) == difference));
      REQUIRE(std::ranges::adjacent_find(
                  ranges, [](Range a, Range b) { return a.end >= b.begin; }) == ranges.end());
      for (const Range range : ranges) {
        REQUIRE((pool.contains(set, range.begin) && !pool.contains(other, range.begin)));
        REQUIRE(pool.contains(set, range.end) == numbers.contains(range.end));
      }
      sets.emplace_back(set, numbers);
    }
  }
}

TEST_CASE("one repeated variable is found among any number of them") {
  test::Random random(9);
  for (Var count = 2; count < 6000; count += between(random, 1, 60)) {
    for (const Var repeated :
         {Var{0}, Var{1}, count, static_cast<Var>(between(random, 1, count))}) {
      CircuitBuilder builder;
      NodeId chain = kTrue;
      for (Var variable = 1; variable <= count; ++variable) {
        chain = variable % 3 == 0 ? builder.decision(variable, chain, kTrue)
                                  : builder.conjoin({chain, builder.literal({variable, true})});
      }
      if (repeated != 0) chain = builder.conjoin({chain, builder.literal({repeated, false})});
      const Circuit circuit = std::move(builder).finish(chain, {count});
      const auto overlap = find_overlap(circuit);
      REQUIRE((overlap ? overlap->variable : 0) == repeated);
      if (count <= 2048) REQUIRE(dense_bitmaps_prove_decomposable(circuit, {}) == (repeated == 0));
    }
  }
}

TEST_CASE("the variables under each node, and missing on each edge, are the explicit ones") {
  test::Random random(2);
  for (int round = 0; round < 100; ++round) {
    const Circuit circuit = test::random_gates(random, between(random, 1, 64),
                                               {Kind::Decision, Kind::And, Kind::DeterministicOr});
    const auto expected = explicit_sets(circuit);
    VariableSets sets(circuit);
    REQUIRE((!sets.overlap() && bitmaps_prove_decomposable(circuit, {})));
    REQUIRE(sets.free_variables().size() ==
            circuit.variables().count - expected[circuit.root()].size());
    for (NodeId node = 2; node < circuit.num_nodes(); ++node) {
      REQUIRE(sets.count(node) == expected[node].size());
      for (const NodeId child : circuit.children(node)) {
        Numbers wanted = expected[node];
        for (const Var variable : expected[child]) wanted.erase(variable);
        if (circuit.kind(node) == Kind::Decision) wanted.erase(circuit.variable(node));
        Numbers found;
        for (const auto rank : numbers_in(sets.missing(node, child))) {
          found.insert(sets.order()[rank]);
        }
        REQUIRE(found == wanted);
      }
    }
  }
}

TEST_CASE("an overlap is found exactly where a circuit is not decomposable") {
  test::Random random(3);
  int refused = 0;
  for (int round = 0; round < 1000; ++round) {
    const Var count = between(random, 4, 40);
    CircuitBuilder builder;
    std::vector<NodeId> nodes;
    const auto pick = [&] {
      if (!nodes.empty() && between(random, 0, 1) == 0) {
        return nodes[between(random, 0, nodes.size() - 1)];
      }
      return builder.literal(Lit::from_code(between(random, 2, 2 * count + 1)));
    };
    for (int gate = 0; gate < 8; ++gate) {
      const NodeId a = pick();
      const NodeId b = pick();
      nodes.push_back(gate % 2 == 0 ? builder.conjoin({a, b, pick()})
                                    : builder.decision(between(random, 1, count), a, b));
    }
    const Circuit circuit = std::move(builder).finish(nodes.back(), {count});
    const auto overlap = find_overlap(circuit);
    REQUIRE(overlap.has_value() != test::is_decomposable(circuit));
    REQUIRE(overlap.has_value() != bitmaps_prove_decomposable(circuit, {}));
    REQUIRE(overlap.has_value() != dense_bitmaps_prove_decomposable(circuit, {}));
    REQUIRE(overlap.has_value() == VariableSets(circuit).overlap().has_value());
    if (!overlap) continue;
    ++refused;
    const auto sets = explicit_sets(circuit);
    const auto holders = std::ranges::count_if(circuit.children(overlap->node), [&](NodeId child) {
      return sets[child].contains(overlap->variable);
    });
    REQUIRE(holders >= (circuit.variable(overlap->node) == overlap->variable ? 1 : 2));
  }
  CHECK((refused > 100 && refused < 900));
}

TEST_CASE("a long chain whose variables are scattered is checked") {
  const Var count = GENERATE(3000, 50'000);
  const bool repeats = GENERATE(false, true);
  CircuitBuilder builder;
  std::vector<NodeId> literals;
  for (Var variable = 1; variable <= count; ++variable) {
    literals.push_back(builder.literal({variable, true}));
  }
  const NodeId all = builder.conjoin(literals);
  NodeId chain = kFalse;
  for (const Var variable : shuffled_variables(count)) {
    chain = builder.decision(variable, chain, kTrue);
  }
  const NodeId root = builder.decision(repeats ? 777 : count + 1, all, chain);
  const auto overlap = find_overlap(std::move(builder).finish(root, {count + 1}));
  CHECK(overlap.value_or(Overlap{}).variable == (repeats ? 777 : 0));
}

TEST_CASE("lowering and smoothing keep the function, and give a d-DNNF") {
  test::Random random(4);
  for (int round = 0; round < 1200; ++round) {
    const Circuit circuit = test::random_of_any_class(random, round);
    const test::TruthTable table = test::truth_table(circuit);
    const Circuit lowered = lower(circuit);
    REQUIRE(!needs_lowering(lowered));
    REQUIRE(test::truth_table(lowered) == table);
    REQUIRE(test::is_decomposable(lowered));
    REQUIRE(lowered.num_edges() <= 8 * circuit.num_edges());

    const auto models = static_cast<std::uint64_t>(std::count(table.begin(), table.end(), true));
    const Circuit smoothed = smooth(circuit);
    REQUIRE(test::truth_table(smoothed) == table);
    REQUIRE(test::is_decomposable(smoothed));
    REQUIRE(sum_of_products(smoothed) == models);
    REQUIRE(is_smooth(smoothed));
    REQUIRE(is_smooth(lowered) == (sum_of_products(lowered) == models));
  }
}

TEST_CASE("a wide OR lowers to linear size") {
  constexpr Var kTerms = 3000;
  const Var width = GENERATE(1, 2);
  CircuitBuilder builder;
  std::vector<NodeId> terms;
  terms.reserve(kTerms);
  for (Var term = 0; term < kTerms; ++term) {
    terms.push_back(builder.conjoin({builder.literal({2 * term + 1, true}),
                                     width == 1 ? kTrue : builder.literal({2 * term + 2, true})}));
  }
  const NodeId root = builder.independent_or(terms);
  const Circuit lowered = lower(std::move(builder).finish(root, {2 * kTerms}));
  CHECK(lowered.num_edges() < 12 * kTerms);
  CHECK(!find_overlap(lowered));
}

TEST_CASE("a clause of 5,000 literals is made smooth in near-linear size") {
  const Circuit smoothed = smooth(test::clause_circuit(5000));
  CHECK(is_smooth(smoothed));
  CHECK(smoothed.num_edges() < 5000 * 16);
  CHECK(sum_of_products(smooth(test::clause_circuit(63))) == (1ULL << 63U) - 1);
}

TEST_CASE("smoothing covers the shown set and no more") {
  const Circuit circuit =
      test::clause_circuit(2).with_variables({.count = 9, .shown = std::vector<Var>{1, 2, 7}});
  const Circuit smoothed = smooth(circuit);
  CHECK(explicit_sets(smoothed)[smoothed.root()] == Numbers{1, 2, 7});
  CHECK(sum_of_products(smoothed) == 6);
}

TEST_CASE("each class is told from the others") {
  CircuitBuilder builder;
  const NodeId x = builder.literal({1, true});
  const NodeId y = builder.literal({2, true});
  const NodeId x_first = builder.decision(1, y, kTrue);
  const NodeId y_first = builder.decision(2, kFalse, x);
  const auto class_of = [&](NodeId root) {
    return name_of(classify(CircuitBuilder(builder).finish(root, {3})));
  };
  CHECK(class_of(kTrue) == "obdd");
  CHECK(class_of(builder.decision(3, x_first, y)) == "obdd");
  CHECK(class_of(builder.decision(3, x_first, y_first)) == "fbdd");
  CHECK(class_of(builder.decision(3, builder.conjoin({x, y}), y)) == "decision-dnnf");
  CHECK(class_of(builder.exclusive_or(x, y)) == "dldd");
  const NodeId neither = builder.conjoin({builder.negation(x), builder.negation(y)});
  CHECK(class_of(builder.deterministic_or(std::vector{x_first, neither})) == "d-dnnf");
}

}  // namespace tracekc
