#pragma once

#include <cstdint>
#include <vector>

#include "compiler/structure/branch_decomposition.hpp"
#include "compiler/structure/pseudo_tree.hpp"

namespace tracekc::classic {

/// The decomposition that guides a search. It sets a node's variables one after the other, and
/// then solves the children apart. A table is looked up as soon as all its variables are set.
struct SearchTree {
  struct Node {
    std::vector<Vertex> variables = {};
    /// The variables from above on which the node's value depends.
    std::vector<Vertex> context = {};
    bool cached = false;
    std::vector<std::uint32_t> children = {};
  };

  /// The first is the root, which has no variables.
  std::vector<Node> nodes = {Node()};
  /// Within a node, the variable with the fewest states left goes next.
  bool dynamic = false;
};

/// Recursive conditioning: a fork sets what its two subtrees share.
[[nodiscard]] SearchTree conditioning_tree(const BranchDecomposition& branches, bool cached);

struct AndOrCaching {
  /// The largest context that is cached.
  std::uint32_t bound = UINT32_MAX;
  /// Whether to keep the caches that are never hit: those whose context holds their parent's.
  bool dead = false;
};

/// AND/OR search: a node for each variable.
[[nodiscard]] SearchTree and_or_tree(const PseudoTree& tree, AndOrCaching caching);

/// A node for each super-cluster: separators of more than `bound` variables are merged away, and
/// the others are cached. A chain of dead caches is one node too, so with no bound these are the
/// longest chains that AND/OR-Cache+ can reorder without losing a cache hit.
[[nodiscard]] SearchTree cluster_tree(const PseudoTree& tree, std::uint32_t bound = UINT32_MAX);

}  // namespace tracekc::classic
