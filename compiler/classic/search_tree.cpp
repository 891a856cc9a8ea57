#include "compiler/classic/search_tree.hpp"

#include <algorithm>

namespace tracekc::classic {
namespace {

std::uint32_t add_node(SearchTree& tree, std::uint32_t parent, std::span<const Vertex> context,
                       bool cached) {
  const auto index = static_cast<std::uint32_t>(tree.nodes.size());
  tree.nodes.push_back({.context = {context.begin(), context.end()}, .cached = cached});
  tree.nodes[parent].children.push_back(index);
  return index;
}

bool has_dead_cache(const PseudoTree& tree, Vertex vertex) {
  const Vertex parent = tree.parent(vertex);
  return parent == kNoVertex || tree.context(vertex).size() > tree.context(parent).size();
}

/// A vertex `joins` the node of its parent, or starts one that is `cached` or not.
template <class Joins, class Cached>
SearchTree group_vertices(const PseudoTree& pseudo, Joins joins, Cached cached) {
  SearchTree tree;
  std::vector<std::uint32_t> node_of(pseudo.size());
  for (auto it = pseudo.order().rbegin(); it != pseudo.order().rend(); ++it) {
    const Vertex parent = pseudo.parent(*it);
    const std::uint32_t above = parent == kNoVertex ? 0 : node_of[parent];
    node_of[*it] = parent != kNoVertex && joins(*it)
                       ? above
                       : add_node(tree, above, pseudo.context(*it), cached(*it));
    tree.nodes[node_of[*it]].variables.push_back(*it);
  }
  return tree;
}

}  // namespace

SearchTree conditioning_tree(const BranchDecomposition& branches, bool cached) {
  SearchTree tree;
  std::vector<bool> placed(branches.vertices);
  const auto place = [&](Vertex vertex, std::uint32_t node) {
    if (!placed[vertex]) tree.nodes[node].variables.push_back(vertex);
    placed[vertex] = true;
  };
  std::vector<std::uint32_t> above(branches.size());
  for (std::uint32_t branch = branches.size(); branch-- > 0;) {
    const std::span<const Vertex> label = branches.labels[branch];
    if (branches.is_leaf(branch)) {
      if (std::ranges::all_of(label, [&](Vertex vertex) -> bool { return placed[vertex]; })) {
        continue;
      }
      const std::uint32_t node = add_node(tree, above[branch], {}, false);
      for (const Vertex vertex : label) place(vertex, node);
      continue;
    }
    const auto [left, right] = branches.fork(branch);
    above[left] = above[right] = add_node(tree, above[branch], label, cached);
    for (const Vertex vertex : branches.labels[left]) {
      if (std::ranges::binary_search(branches.labels[right], vertex)) place(vertex, above[left]);
    }
  }
  for (Vertex vertex = 0; vertex < branches.vertices; ++vertex) {
    if (!placed[vertex]) place(vertex, add_node(tree, 0, {}, false));
  }
  return tree;
}

SearchTree and_or_tree(const PseudoTree& tree, AndOrCaching caching) {
  const auto cached = [&](Vertex vertex) {
    return tree.context(vertex).size() <= caching.bound &&
           (caching.dead || !has_dead_cache(tree, vertex));
  };
  return group_vertices(
      tree, [](Vertex /*vertex*/) { return false; }, cached);
}

SearchTree cluster_tree(const PseudoTree& tree, std::uint32_t bound) {
  const auto joins = [&](Vertex vertex) {
    return tree.context(vertex).size() > bound ||
           (tree.children(tree.parent(vertex)).size() == 1 && has_dead_cache(tree, vertex));
  };
  return group_vertices(tree, joins,
                        [&](Vertex vertex) { return tree.parent(vertex) != kNoVertex; });
}

}  // namespace tracekc::classic
