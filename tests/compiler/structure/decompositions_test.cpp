#include <algorithm>
#include <cmath>
#include <set>

#include "circuit/base/error.hpp"
#include "compiler/structure/annealing.hpp"
#include "compiler/structure/branch_decomposition.hpp"
#include "compiler/structure/ordering.hpp"
#include "compiler/structure/pace.hpp"
#include "compiler/structure/pseudo_tree.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/networks.hpp"

namespace tracekc::test {
namespace {

Hypergraph shape_of(const Cnf& cnf) { return hypergraph_of(cnf.variables.count, cnf.clauses); }

Graph lattice(Vertex rows, Vertex columns) {
  Rows<Vertex> edges;
  for (Vertex at = 0; at < rows * columns; ++at) {
    if (at % columns > 0) edges.add(std::vector{at - 1, at});
    if (at >= columns) edges.add(std::vector{at - columns, at});
  }
  return {rows * columns, edges};
}

bool has(std::span<const Vertex> vertices, Vertex vertex) {
  return std::ranges::count(vertices, vertex) == 1;
}

/// The definition, word for word.
void require_decomposes(const TreeDecomposition& tree, const Hypergraph& shape) {
  REQUIRE(tree.parents.size() + 1 == tree.bags.size());
  for (std::size_t bag = 0; bag < tree.parents.size(); ++bag) REQUIRE(tree.parents[bag] > bag);
  for (Vertex vertex = 0; vertex < shape.vertices; ++vertex) {
    int pieces = 0;
    for (std::size_t bag = 0; bag < tree.bags.size(); ++bag) {
      const bool in_parent = bag < tree.parents.size() && has(tree.bags[tree.parents[bag]], vertex);
      if (has(tree.bags[bag], vertex) && !in_parent) ++pieces;
    }
    REQUIRE(pieces == 1);
  }
  for (std::size_t edge = 0; edge < shape.edges.size(); ++edge) {
    bool covered = false;
    for (std::size_t bag = 0; bag < tree.bags.size(); ++bag) {
      covered = covered || std::ranges::includes(tree.bags[bag], shape.edges[edge]);
    }
    REQUIRE(covered);
  }
}

void require_labels(const BranchDecomposition& branches, const Hypergraph& shape) {
  std::vector<std::set<std::size_t>> below;
  for (std::uint32_t node = 0; node < branches.size(); ++node) {
    if (branches.is_leaf(node)) {
      below.push_back({node});
      continue;
    }
    below.push_back(below[branches.fork(node).left]);
    below.back().merge(below[branches.fork(node).right]);
    std::set<Vertex> inside;
    std::set<Vertex> outside;
    for (std::size_t edge = 0; edge < shape.edges.size(); ++edge) {
      (below.back().contains(edge) ? inside : outside)
          .insert(shape.edges[edge].begin(), shape.edges[edge].end());
    }
    std::erase_if(inside, [&](Vertex vertex) { return !outside.contains(vertex); });
    REQUIRE(std::ranges::equal(branches.labels[node], inside));
  }
  if (!below.empty()) REQUIRE(below.back().size() == shape.edges.size());
}

TEST_CASE("orders, tree decompositions and branch decompositions convert within their bounds") {
  Random random(1);
  for (int round = 0; round < 200; ++round) {
    const Var count = between(random, 1, 14);
    const Hypergraph shape = shape_of(random_cnf(random, count, between(random, 0, 14), 0, 3));
    const Graph graph = shape.primal_graph();
    const EliminationTree eliminations(graph, random_order(random, count));

    const TreeDecomposition tree = tree_decomposition(eliminations);
    require_decomposes(tree, shape);
    REQUIRE(tree.width() == eliminations.width());
    REQUIRE(!find_uncovered_edge(tree, shape));
    REQUIRE(EliminationTree(graph, elimination_order(tree)).width() <= tree.width());
    REQUIRE(height(EliminationTree(graph, shallow_order(tree))) <=
            (tree.width() + 1) * (1 + std::log2(tree.bags.size())));

    const BranchDecomposition branches = branch_decomposition(shape, eliminations.order());
    require_labels(branches, shape);
    REQUIRE(branches.width() <= eliminations.width() + 1);
    require_decomposes(tree_decomposition(branches), shape);
    REQUIRE(tree_decomposition(branches).width() <= 2 * branches.width());

    std::string text;
    Output out(text);
    write_tree_decomposition(tree, out);
    out.flush();
    require_decomposes(read_tree_decomposition(Source("t.td", text), count), shape);
  }
}

TEST_CASE("every heuristic gives a pseudo tree: each edge joins a vertex to an ancestor") {
  Random random(2);
  for (int round = 0; round < 40; ++round) {
    const Cnf cnf = random_cnf(random, between(random, 1, 30), between(random, 0, 40), 1, 3);
    const Graph graph = shape_of(cnf).primal_graph();
    for (const std::string& name : heuristic_names()) {
      const auto order = find_order(cnf, {.heuristic = heuristic_named(name), .tries = 2});
      REQUIRE(std::ranges::is_permutation(order, random_order(random, graph.size())));
      const PseudoTree tree(EliminationTree(graph, order));
      const auto is_above = [&](Vertex upper, Vertex lower) {
        while (lower != kNoVertex && lower != upper) lower = tree.parent(lower);
        return lower == upper;
      };
      for (Vertex vertex = 0; vertex < graph.size(); ++vertex) {
        for (const Vertex other : graph.neighbours(vertex)) {
          REQUIRE((is_above(other, vertex) ? has(tree.context(vertex), other)
                                           : is_above(vertex, other)));
        }
      }
    }
  }
}

TEST_CASE("the hypergraph of Bacchus, Dalmao and Pitassi has width 3 along 1 to 5") {
  const Hypergraph shape = shape_of(cnf_of(5, {{1, 2, 3}, {1, 4}, {2, 5}, {3, 5}, {4, 5}}));
  const std::vector<Vertex> order = {0, 1, 2, 3, 4};
  CHECK(tree_decomposition(EliminationTree(shape.primal_graph(), order)).width() == 3);
  CHECK(branch_decomposition(shape, order).width() == 3);
}

TEST_CASE("Rish and Dechter's example 5 has diversity 0, and min-diversity finds it") {
  const Cnf cnf = cnf_of(7, {{7, 5, -6}, {7, -5, 4}, {-1, 6}, {1, -5}, {-2, 3, -5}, {2, 3, 4}});
  CHECK(diversity(cnf, {6, 5, 4, 3, 2, 1, 0}) == 0);
  CHECK(diversity(cnf, {4, 0, 1, 2, 3, 5, 6}) == 3);
  CHECK(diversity(cnf, find_order(cnf, {.heuristic = Heuristic::MinDiversity})) == 0);
}

TEST_CASE("on a path, greedy orders have width 1 and separators a logarithmic height") {
  const Graph path = lattice(1, 1023);
  for (const Heuristic heuristic :
       {Heuristic::MinFill, Heuristic::MinDegree, Heuristic::MinWidth, Heuristic::MaxCardinality}) {
    CHECK(EliminationTree(path, find_order(path, {.heuristic = heuristic})).width() == 1);
  }
  CHECK(height(EliminationTree(path, find_order(path, {.heuristic = Heuristic::Hypergraph}))) <=
        15);
}

TEST_CASE("annealing finds smaller tables than min-fill on a grid of mixed sizes") {
  const Graph grid = lattice(9, 9);
  std::vector<std::uint32_t> sizes;
  sizes.reserve(grid.size());
  for (Vertex vertex = 0; vertex < grid.size(); ++vertex) sizes.push_back(vertex % 2 == 0 ? 2 : 9);
  const auto order = annealed_order(grid, sizes, {.moves_per_entry = 1, .max_moves = 2e5});
  CHECK(std::ranges::is_permutation(order, greedy_order(grid)));
  CHECK(table_entries(EliminationTree(grid, order), sizes) <
        table_entries(EliminationTree(grid, greedy_order(grid)), sizes) / 2);
}

TEST_CASE("a .td file that is no tree decomposition is refused") {
  const auto read = [](const char* text) {
    return read_tree_decomposition(Source("t.td", text), 3);
  };
  CHECK_THROWS_WITH(read("s td 1 2 4\nb 1 1 2\n"), ContainsSubstring("t.td:1: this decomposition"));
  CHECK_THROWS_WITH(read("s td 1 2 3\nb 1 1 2\n"), ContainsSubstring("vertex 3 is in no bag"));
  CHECK_THROWS_WITH(read("s td 2 2 3\nb 1 1 2\nb 2 3\n"), ContainsSubstring("into a tree"));
  CHECK_THROWS_WITH(read("s td 2000000000 2 3\nb 1 1 2\n"), ContainsSubstring("there are 1"));
  CHECK_THROWS_WITH(read("s td 3 2 3\nb 1 1 2\nb 2 2\nb 3 1 3\n1 2\n2 3\n"),
                    ContainsSubstring("vertex 1 are not connected"));
  CHECK(find_uncovered_edge(read("s td 2 2 3\nb 1 1 2\nb 2 2 3\n1 2\n"),
                            shape_of(cnf_of(3, {{1, 2}, {1, 3}}))) == 1);
}

}  // namespace
}  // namespace tracekc::test
