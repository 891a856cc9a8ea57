#include <set>

#include "compiler/classic/and_or_graph.hpp"
#include "compiler/classic/families.hpp"
#include "compiler/classic/orders.hpp"
#include "compiler/classic/search_tree.hpp"
#include "compiler/network/shape.hpp"
#include "tests/compiler/classic/runs.hpp"
#include "tests/support/catch.hpp"

namespace tracekc::classic {
namespace {

/// Variables of `states` states, and a table on each edge.
Network pairwise(VariableId variables, State states,
                 const std::vector<std::vector<VariableId>>& edges, bool (*allows)(State, State)) {
  Network network;
  for (VariableId id = 0; id < variables; ++id) {
    network.variables.push_back({std::to_string(id), states});
  }
  for (const std::vector<VariableId>& edge : edges) {
    Factor& factor = network.factors.emplace_back(Factor{edge, {}});
    for (State at = 0; at < states * states; ++at) {
      factor.values.push_back(allows(at / states, at % states) ? 1 : 0);
    }
  }
  return network;
}

TEST_CASE("Bacchus et al., Example 5: AND/OR search along the pseudo tree of Figure 4") {
  Network network;
  for (int id = 1; id <= 5; ++id) network.variables.push_back({std::to_string(id), 2});
  for (const std::vector<VariableId>& scope :
       {std::vector<VariableId>{0, 1, 2}, {0, 3}, {1, 4}, {2, 4}}) {
    network.factors.push_back({scope, std::vector<double>(1U << scope.size(), 1)});
  }
  const SolveOptions options = along({1, 4, 2, 3, 5});
  CHECK(run(network, "ao-space", options).counts.nodes == 1 + 2 + 2 + 4 + 8);
  // Variable 5 has the context {2, 3}, the one cache that is not dead.
  CHECK(run(network, "ao-cache", options).counts.nodes == 1 + 2 + 2 + 4 + 4);
  CHECK(run(network, "ao", options).counts.cache_entries == 4);
}

TEST_CASE("Dechter, Examples 8.1.1 and 8.2.1: colouring a tree") {
  const Network network = pairwise(7, 3, {{0, 1}, {0, 2}, {1, 3}, {1, 4}, {2, 5}, {2, 6}},
                                   [](State a, State b) { return a != b; });
  const SolveOptions options = along({1, 2, 3, 4, 5, 6, 7});
  const Run tree = run(network, "ao-space", options);
  CHECK(tree.real() == 3 * 64);
  CHECK(tree.counts.nodes == 1 + 2 * 3 + 4 * 6);
  Meter meter;
  const PseudoTree pseudo(EliminationTree(hypergraph_of(network).primal_graph(), options.order));
  CHECK(context_minimal_graph(network, pseudo, meter).or_nodes.size() == 1 + 6 * 3);
  CHECK(run(network, "ao-cache", options).counts.nodes == 1 + 6 * 3);
}

TEST_CASE("Dechter, Example 9.2.7: more propagation leaves less of a chain of less-thans") {
  const Network network =
      pairwise(4, 4, {{0, 1}, {1, 2}, {2, 3}}, [](State a, State b) { return a < b; });
  const auto work = [&](Lookahead lookahead) {
    SolveOptions options = along({1, 2, 3, 4});
    options.bound = 0;
    options.lookahead = lookahead;
    const Run result = run(network, "ao-cpe", options);
    CHECK(result.real() == 1);
    return result.counts;
  };
  CHECK(work(Lookahead::Forward).nodes < work(Lookahead::None).nodes);
  CHECK(work(Lookahead::Relational).nodes <= work(Lookahead::Forward).nodes);
  CHECK(work(Lookahead::Arc).nodes == 4);
  CHECK(work(Lookahead::Arc).dead_ends == 0);
}

TEST_CASE("Dechter, Example 7.2.5: separators of 1 give the non-separable components") {
  // A to J: the components are ABCD, CEF, EHI and FGJ.
  const Network network = pairwise(10, 2,
                                   {{0, 3},
                                    {0, 1},
                                    {3, 2},
                                    {1, 2},
                                    {2, 4},
                                    {2, 5},
                                    {4, 5},
                                    {4, 7},
                                    {4, 8},
                                    {7, 8},
                                    {5, 6},
                                    {5, 9},
                                    {6, 9}},
                                   [](State, State) { return true; });
  const Graph graph = hypergraph_of(network).primal_graph();
  Random random(5);
  for (int round = 0; round < 50; ++round) {
    const PseudoTree tree(
        EliminationTree(graph, block_order(graph, test::random_order(random, 10))));
    std::set<std::set<Vertex>> clusters;
    for (const SearchTree::Node& node : cluster_tree(tree, 1).nodes) {
      std::set<Vertex> cluster(node.variables.begin(), node.variables.end());
      cluster.insert(node.context.begin(), node.context.end());
      if (cluster.size() > 1) clusters.insert(cluster);
    }
    REQUIRE(clusters == std::set<std::set<Vertex>>{{0, 1, 2, 3}, {2, 4, 5}, {4, 7, 8}, {5, 6, 9}});
  }
  // The cycles ABCD, EHI and FGJ are disjoint.
  CHECK(run(network, "cutset").counts.cutset == 3);
}

TEST_CASE("a context-minimal graph is within n·k^(w+1), and so are the searches that cache") {
  for (std::uint64_t seed = 0; seed < 10; ++seed) {
    const Network network = random_bayesian_network(60, 2, 5, seed);
    const Graph graph = hypergraph_of(network).primal_graph();
    const EliminationTree tree(graph, find_order(graph));
    const std::uint64_t limit = std::uint64_t{60} << (tree.width() + 1);
    Meter meter;
    const AndOrGraph minimal = context_minimal_graph(network, PseudoTree(tree), meter);
    CHECK(minimal.and_nodes.size() <= limit);
    CHECK(run(network, "ao-cache").counts.nodes == minimal.or_nodes.size());
    CHECK(run(network, "ao").counts.nodes == minimal.or_nodes.size());
    CHECK(run(network, "ao").counts.cache_entries < run(network, "ao-cache").counts.cache_entries);
    for (const char* const name :
         {"ve", "rc-cache", "rc-cache-plus", "ao-cache-plus", "sumprod-dpll-cache"}) {
      INFO(name);
      const Run result = run(network, name);
      CHECK(result.real() == Approx(1));
      CHECK(result.counts.steps <= 2 * limit);
    }
  }
}

TEST_CASE("a bound holds the space of ao, cutset, vec and scte") {
  const Network network = random_bayesian_network(16, 3, 8, 1);
  for (std::uint32_t bound = 0; bound < 5; ++bound) {
    for (const char* const name : {"ao", "cutset", "vec", "scte"}) {
      INFO(name << " " << bound);
      const Statistics counts = run(network, name, {.bound = bound}).counts;
      CHECK(counts.cache_entries + counts.table_entries <= 17U << bound);
    }
    CHECK(run(network, "vec", {.bound = bound}).counts.steps <=
          run(network, "cutset", {.bound = bound}).counts.steps);
  }
}

}  // namespace
}  // namespace tracekc::classic
