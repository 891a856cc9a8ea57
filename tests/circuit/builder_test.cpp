#include "circuit/builder.hpp"

#include <random>

#include "tests/support/catch.hpp"
#include "tests/support/truth.hpp"

namespace tracekc {

TEST_CASE("asking twice for a node gives the same id, in any order of the children") {
  CircuitBuilder builder;
  std::vector<NodeId> first;
  for (Var v = 1; v < 2000; ++v) {
    first.push_back(builder.conjoin({builder.literal({v, true}), builder.literal({v + 1, false})}));
  }
  for (Var v = 1; v < 2000; ++v) {
    REQUIRE(builder.conjoin({builder.literal({v + 1, false}), builder.literal({v, true})}) ==
            first[v - 1]);
  }
}

TEST_CASE("the children of a gate come out sorted, also where some are equal") {
  std::mt19937 random(1);
  CircuitBuilder builder;
  for (int round = 0; round < 2000; ++round) {
    std::vector<NodeId> children(2 + round % 40);
    for (NodeId& child : children)
      child = builder.literal({static_cast<Var>(1 + random() % 900), true});
    const auto found = builder.children(builder.conjoin(children));
    std::ranges::sort(children);
    REQUIRE(std::ranges::equal(found, children));
  }
}

TEST_CASE("constants fold away") {
  CircuitBuilder builder;
  const NodeId x = builder.literal({1, true});
  const NodeId not_x = builder.literal({1, false});
  CHECK(builder.conjoin({x, kTrue}) == x);
  CHECK(builder.conjoin({x, kFalse}) == kFalse);
  CHECK(builder.independent_or(std::vector{x, kTrue}) == kTrue);
  CHECK(builder.decision(2, x, x) == x);
  CHECK(builder.decision(1, kTrue, kFalse) == not_x);
  CHECK(builder.exclusive_or(x, kTrue) == not_x);
  CHECK(builder.equivalence(kFalse, x) == not_x);
  CHECK(builder.equivalence(kTrue, x) == x);
  CHECK(builder.kind(builder.smooth_decision(1, kTrue, kTrue)) == Kind::Decision);
}

TEST_CASE("a finished circuit keeps its function and drops what the root does not reach") {
  CircuitBuilder builder;
  builder.conjoin({builder.literal({1, true}), builder.literal({3, true})});
  const NodeId root = builder.decision(1, builder.literal({2, true}), kTrue);
  const Circuit circuit = std::move(builder).finish(root, {3});
  CHECK(circuit.num_nodes() == 4);
  CHECK(test::truth_table(circuit) == test::truth_table(test::cnf_of(3, {{1, 2}})));
}

}  // namespace tracekc
