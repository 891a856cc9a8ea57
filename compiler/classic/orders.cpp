#include "compiler/classic/orders.hpp"

#include <algorithm>
#include <set>

#include "circuit/base/indexed_heap.hpp"
#include "compiler/structure/ordering.hpp"
#include "compiler/structure/pseudo_tree.hpp"

namespace tracekc::classic {

std::vector<Vertex> decision_order(const BranchDecomposition& branches) {
  std::vector<std::uint32_t> leaves(branches.leaves, 1);
  for (const auto [left, right] : branches.forks) leaves.push_back(leaves[left] + leaves[right]);

  std::vector<Vertex> order;
  std::vector<bool> listed(branches.vertices);
  const auto list = [&](Vertex vertex) {
    if (!listed[vertex]) order.push_back(vertex);
    listed[vertex] = true;
  };
  std::vector<std::uint32_t> pending;
  if (branches.size() > 0) pending.push_back(branches.size() - 1);
  while (!pending.empty()) {
    const std::uint32_t node = pending.back();
    pending.pop_back();
    if (branches.is_leaf(node)) {
      std::ranges::for_each(branches.labels[node], list);
      continue;
    }
    auto [first, second] = branches.fork(node);
    // What separates the subtrees precedes the other variables of a leaf's label.
    for (const Vertex vertex : branches.labels[first]) {
      if (std::ranges::binary_search(branches.labels[second], vertex)) list(vertex);
    }
    if (leaves[second] < leaves[first]) std::swap(first, second);
    pending.push_back(second);
    pending.push_back(first);
  }
  for (Vertex vertex = 0; vertex < branches.vertices; ++vertex) list(vertex);
  return order;
}

std::vector<Vertex> low_order(const Graph& graph, std::vector<Vertex> order) {
  const EliminationTree given(graph, std::move(order));
  const EliminationTree balanced(graph, shallow_order(tree_decomposition(given)));
  return height(balanced) < height(given) ? balanced.order() : given.order();
}

// The depth-first search of Hopcroft and Tarjan, which finishes the outermost components first.
std::vector<Vertex> block_order(const Graph& graph, std::vector<Vertex> order) {
  struct Visit {
    Vertex vertex;
    std::size_t next = 0;
  };
  std::vector<Vertex> number(graph.size(), kNoVertex);
  std::vector<Vertex> low(graph.size());
  std::vector<Vertex> block(graph.size());
  std::vector<Vertex> unplaced;
  std::vector<Visit> path;
  Vertex visited = 0;
  Vertex blocks = 0;
  const auto enter = [&](Vertex vertex) {
    number[vertex] = low[vertex] = visited++;
    unplaced.push_back(vertex);
    path.push_back({vertex});
  };
  for (std::size_t left = order.size(); left > 0; --left) {
    if (number[order[left - 1]] == kNoVertex) enter(order[left - 1]);
    while (!path.empty()) {
      const Vertex vertex = path.back().vertex;
      if (path.back().next < graph.neighbours(vertex).size()) {
        const Vertex other = graph.neighbours(vertex)[path.back().next++];
        low[vertex] = std::min(low[vertex], number[other]);
        if (number[other] == kNoVertex) enter(other);
        continue;
      }
      path.pop_back();
      if (!path.empty() && low[vertex] < number[path.back().vertex]) {
        low[path.back().vertex] = std::min(low[path.back().vertex], low[vertex]);
        continue;
      }
      for (; !unplaced.empty() && number[unplaced.back()] >= number[vertex]; unplaced.pop_back()) {
        block[unplaced.back()] = blocks;
      }
      ++blocks;
    }
  }
  std::ranges::stable_sort(order, {}, [&](Vertex vertex) { return block[vertex]; });
  return order;
}

std::vector<Move> alternation(const Graph& graph, const std::vector<Vertex>& order,
                              std::uint32_t bound, const Budget& budget) {
  const std::vector<Vertex> positions = positions_in(order);
  std::vector<std::set<Vertex>> neighbours;
  IndexedHeap<std::pair<std::size_t, Vertex>> heap(graph.size());
  const auto rank = [&](Vertex vertex) {
    const std::size_t degree = neighbours[vertex].size();
    heap.set(vertex, {degree <= bound ? 0 : graph.size() - degree, positions[vertex]});
  };
  for (Vertex vertex = 0; vertex < graph.size(); ++vertex) {
    neighbours.emplace_back(graph.neighbours(vertex).begin(), graph.neighbours(vertex).end());
    rank(vertex);
  }
  std::vector<Move> moves;
  while (!heap.empty()) {
    budget.check();
    const Vertex vertex = heap.pop();
    const std::set<Vertex> around = std::exchange(neighbours[vertex], {});
    moves.push_back({vertex, around.size() > bound});
    for (const Vertex other : around) {
      if (!moves.back().conditioned) neighbours[other].insert(around.begin(), around.end());
      neighbours[other].erase(other);
      neighbours[other].erase(vertex);
      rank(other);
    }
  }
  return moves;
}

}  // namespace tracekc::classic
