#include "compiler/structure/elimination.hpp"

#include <algorithm>
#include <set>

#include "compiler/structure/dissection.hpp"
#include "compiler/structure/rebranching.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/truth.hpp"

namespace tracekc {
namespace {

/// Elimination by the definition, on sets of neighbours.
struct NaiveElimination {
  std::vector<std::set<Vertex>> neighbours;

  explicit NaiveElimination(const Graph& graph) {
    for (Vertex v = 0; v < graph.size(); ++v) {
      neighbours.emplace_back(graph.neighbours(v).begin(), graph.neighbours(v).end());
    }
  }
  [[nodiscard]] std::size_t score(Vertex vertex, Greedy rule) const {
    if (rule == Greedy::MinDegree) return neighbours[vertex].size();
    std::size_t fill = 0;
    for (const Vertex a : neighbours[vertex]) {
      for (const Vertex b : neighbours[vertex]) fill += a < b && !neighbours[a].contains(b) ? 1 : 0;
    }
    return fill;
  }
  void eliminate(Vertex vertex) {
    for (const Vertex a : neighbours[vertex]) {
      neighbours[a].insert(neighbours[vertex].begin(), neighbours[vertex].end());
      neighbours[a].erase(a);
      neighbours[a].erase(vertex);
    }
  }
};

Graph graph_of_random_cliques(test::Random& random) {
  const Vertex size = test::between(random, 1, 30);
  Rows<Vertex> cliques;
  for (std::uint32_t left = test::between(random, 0, 40); left > 0; --left) {
    std::vector<Vertex> clique(test::between(random, 1, 3));
    for (Vertex& vertex : clique) vertex = test::between(random, 0, size - 1);
    cliques.add(clique);
  }
  return {size, cliques};
}

}  // namespace

TEST_CASE("each step of a greedy order takes a vertex of least score") {
  test::Random random(1);
  for (std::uint64_t round = 0; round < 300; ++round) {
    const Graph graph = graph_of_random_cliques(random);
    const Greedy rule = round % 2 == 0 ? Greedy::MinFill : Greedy::MinDegree;
    const auto order = greedy_order(graph, {.rule = rule, .seed = round % 3});
    REQUIRE(std::set(order.begin(), order.end()).size() == graph.size());
    NaiveElimination naive(graph);
    for (auto at = order.begin(); at != order.end(); ++at) {
      REQUIRE(std::all_of(at, order.end(), [&](Vertex other) {
        return naive.score(*at, rule) <= naive.score(other, rule);
      }));
      naive.eliminate(*at);
    }
  }
}

TEST_CASE("the separators along a dissection order are those of elimination by the definition") {
  test::Random random(2);
  for (std::uint32_t round = 0; round < 100; ++round) {
    const Graph graph = graph_of_random_cliques(random);
    const EliminationTree tree(graph, dissection_order(graph, {.seed = round}));
    REQUIRE(std::set(tree.order().begin(), tree.order().end()).size() == graph.size());
    NaiveElimination naive(graph);
    for (const Vertex vertex : tree.order()) {
      const auto separator = tree.separator(vertex);
      REQUIRE(std::set(separator.begin(), separator.end()) == naive.neighbours[vertex]);
      naive.eliminate(vertex);
    }
  }
}

TEST_CASE("rebranching brings a bad order of an 8 by 8 grid to within 1 of its treewidth, 8") {
  constexpr Vertex kSide = 8;
  Rows<Vertex> edges;
  std::vector<Vertex> scattered;
  for (Vertex vertex = 0; vertex < kSide * kSide; ++vertex) {
    if (vertex % kSide > 0) edges.add(std::vector{vertex - 1, vertex});
    if (vertex >= kSide) edges.add(std::vector{vertex - kSide, vertex});
    scattered.push_back(vertex * 27 % (kSide * kSide));
  }
  const Graph grid(kSide * kSide, edges);
  const EliminationTree start(grid, scattered);
  REQUIRE(start.width() > kSide + 2);
  const auto order = rebranched_order(grid, start, {.work = 3'000'000, .hot = true});
  REQUIRE(std::ranges::is_permutation(order, scattered));
  CHECK(EliminationTree(grid, order).width() <= kSide + 1);
}

}  // namespace tracekc
