#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "compiler/network/network.hpp"

namespace tracekc {

/// One step of elimination: multiply some factors and the children's messages, and sum out the
/// first variables of `scope`. What is left is the message to the parent.
struct Cluster {
  /// In the order of elimination.
  std::vector<VariableId> scope = {};
  std::size_t num_eliminated = 0;
  std::vector<std::uint32_t> factors = {};
  std::vector<std::uint32_t> children = {};

  [[nodiscard]] std::vector<VariableId> eliminated() const {
    return {scope.begin(), scope.begin() + static_cast<std::ptrdiff_t>(num_eliminated)};
  }
  [[nodiscard]] std::vector<VariableId> separator() const {
    return {scope.begin() + static_cast<std::ptrdiff_t>(num_eliminated), scope.end()};
  }
};

/// Children come before their parents. The last is the root: it has no variables, and joins the
/// network's components and constants.
using ClusterTree = std::vector<Cluster>;

/// A cluster for each variable: its bucket. `order` has the variable eliminated first first.
[[nodiscard]] ClusterTree bucket_tree(const Network& network, const std::vector<VariableId>& order);

/// The bucket tree, where a bucket that lies within its only child is one cluster with it.
[[nodiscard]] ClusterTree join_tree(const Network& network, const std::vector<VariableId>& order);

/// The most entries of messages that are held at once: while all are kept, or while each is
/// dropped once it is used.
[[nodiscard]] double peak_entries(const Network& network, const ClusterTree& tree, bool keep);

}  // namespace tracekc
