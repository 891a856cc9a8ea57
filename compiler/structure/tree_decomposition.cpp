#include "compiler/structure/tree_decomposition.hpp"

#include <algorithm>
#include <numeric>

namespace tracekc {
namespace {

/// By vertex, the bag nearest the root that holds it.
std::vector<std::uint32_t> highest_bags(const TreeDecomposition& decomposition) {
  std::vector<std::uint32_t> highest(decomposition.vertices);
  for (std::uint32_t bag = 0; bag < decomposition.bags.size(); ++bag) {
    for (const Vertex vertex : decomposition.bags[bag]) highest[vertex] = bag;
  }
  return highest;
}

std::vector<Vertex> vertices_by(const std::vector<std::uint32_t>& ranks) {
  std::vector<Vertex> order(ranks.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](Vertex vertex) { return ranks[vertex]; });
  return order;
}

}  // namespace

std::uint32_t TreeDecomposition::width() const {
  std::size_t largest = 1;
  for (std::size_t bag = 0; bag < bags.size(); ++bag) largest = std::max(largest, bags[bag].size());
  return static_cast<std::uint32_t>(largest - 1);
}

TreeDecomposition tree_decomposition(const EliminationTree& tree) {
  const auto count = static_cast<Vertex>(tree.order().size());
  // A vertex whose bag lies within a child's joins that child's run, and the run makes one bag.
  std::vector<Vertex> run_start(count);
  std::iota(run_start.begin(), run_start.end(), 0);
  std::vector<Vertex> run_ends;
  for (const Vertex vertex : tree.order()) {
    const Vertex parent = tree.parent(vertex);
    if (parent != kNoVertex && run_start[parent] == parent &&
        tree.separator(vertex).size() == tree.separator(parent).size() + 1) {
      run_start[parent] = run_start[vertex];
    } else {
      run_ends.push_back(vertex);
    }
  }

  TreeDecomposition decomposition{count};
  std::vector<std::uint32_t> bag_of_run(count);
  std::vector<Vertex> bag;
  for (const Vertex end : run_ends) {
    const Vertex start = run_start[end];
    bag_of_run[start] = static_cast<std::uint32_t>(decomposition.bags.size());
    bag.assign(tree.separator(start).begin(), tree.separator(start).end());
    bag.push_back(start);
    std::sort(bag.begin(), bag.end());
    decomposition.bags.add(bag);
  }
  if (count == 0) decomposition.bags.add({});
  for (std::size_t index = 0; index + 1 < run_ends.size(); ++index) {
    const Vertex parent = tree.parent(run_ends[index]);
    decomposition.parents.push_back(
        bag_of_run[run_start[parent == kNoVertex ? run_ends.back() : parent]]);
  }
  return decomposition;
}

std::vector<Vertex> elimination_order(const TreeDecomposition& decomposition) {
  return vertices_by(highest_bags(decomposition));
}

std::vector<Vertex> shallow_order(const TreeDecomposition& decomposition) {
  const auto count = static_cast<std::uint32_t>(decomposition.bags.size());
  const std::vector<std::uint32_t>& parents = decomposition.parents;
  std::vector<std::uint32_t> ranks(decomposition.vertices);
  std::vector<bool> removed(count);
  // Each round removes the centre of every part, so that parts halve.
  std::uint32_t left = count;
  for (std::uint32_t rank = count; left > 0; --rank) {
    const auto joins_parent = [&](std::uint32_t bag) {
      return bag + 1 < count && !removed[bag] && !removed[parents[bag]];
    };
    std::vector<std::uint32_t> sizes(count, 1);
    for (std::uint32_t bag = 0; bag < count; ++bag) {
      if (joins_parent(bag)) sizes[parents[bag]] += sizes[bag];
    }
    std::vector<std::uint32_t> tops(count);
    std::vector<std::uint32_t> centres(count);
    for (std::uint32_t bag = count; bag-- > 0;) {
      tops[bag] = joins_parent(bag) ? tops[parents[bag]] : bag;
      if (2 * sizes[bag] > sizes[tops[bag]]) centres[tops[bag]] = bag;
    }
    for (std::uint32_t top = 0; top < count; ++top) {
      if (removed[top] || tops[top] != top) continue;
      removed[centres[top]] = true;
      --left;
      for (const Vertex vertex : decomposition.bags[centres[top]]) {
        ranks[vertex] = std::max(ranks[vertex], rank);
      }
    }
  }
  return vertices_by(ranks);
}

std::optional<std::size_t> find_uncovered_edge(const TreeDecomposition& decomposition,
                                               const Hypergraph& hypergraph) {
  const std::vector<std::uint32_t> highest = highest_bags(decomposition);
  for (std::size_t index = 0; index < hypergraph.edges.size(); ++index) {
    const std::span<const Vertex> edge = hypergraph.edges[index];
    if (edge.empty()) continue;
    // If any bag holds the edge, the lowest of its vertices' highest bags does.
    const Vertex lowest =
        std::ranges::min(edge, {}, [&](Vertex vertex) { return highest[vertex]; });
    const std::span<const Vertex> bag = decomposition.bags[highest[lowest]];
    const auto in_bag = [&](Vertex vertex) { return std::ranges::binary_search(bag, vertex); };
    if (!std::ranges::all_of(edge, in_bag)) return index;
  }
  return std::nullopt;
}

}  // namespace tracekc
