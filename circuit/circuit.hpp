#pragma once

#include <cstdint>
#include <span>
#include <utility>

#include "circuit/base/buffer.hpp"
#include "circuit/base/literal.hpp"
#include "circuit/base/variables.hpp"

namespace tracekc {

using NodeId = std::uint32_t;

/// Every circuit holds the two constants under these ids, used or not.
inline constexpr NodeId kFalse = 0;
inline constexpr NodeId kTrue = 1;

/// The most nodes, and the most edges, that a circuit may have.
inline constexpr std::size_t kMaxNodes = 2'000'000'000;
inline constexpr std::size_t kMaxEdges = 4'000'000'000;

/// The values are stored in .kc files.
enum class Kind : std::uint8_t {
  False,
  True,
  Literal,
  /// Tests a variable: the children are `low` and `high`, and neither mentions it.
  Decision,
  /// The children of these four share no variable. Xor and Equiv have exactly two.
  And,
  IndependentOr,
  Xor,
  Equiv,
  Not,
  /// The OR of a d-DNNF: its children share no model.
  DeterministicOr,
};

/// The nodes of a DAG in flat arrays. Children have smaller ids than their parents.
class Dag {
 public:
  [[nodiscard]] NodeId num_nodes() const { return static_cast<NodeId>(nodes_.size() - 1); }
  [[nodiscard]] std::size_t num_edges() const { return edges_.size(); }

  [[nodiscard]] Kind kind(NodeId node) const { return static_cast<Kind>(nodes_[node].tag & 15U); }
  [[nodiscard]] std::span<const NodeId> children(NodeId node) const {
    return {edges_.data() + nodes_[node].first, edges_.data() + nodes_[node + 1].first};
  }
  /// Of a Literal node.
  [[nodiscard]] Lit literal(NodeId node) const { return Lit::from_code(nodes_[node].tag >> 4U); }
  /// Of a Literal or Decision node.
  [[nodiscard]] Var variable(NodeId node) const { return literal(node).var(); }
  /// Of a Decision node: where it leads when its variable is false, and when it is true.
  [[nodiscard]] NodeId low(NodeId node) const { return edges_[nodes_[node].first]; }
  [[nodiscard]] NodeId high(NodeId node) const { return edges_[nodes_[node].first + 1]; }

 protected:
  struct Node {
    /// The kind, and above its four bits the code of the node's literal, if any.
    std::uint32_t tag;
    /// Where its children start in `edges_`; the next node's `first` ends them.
    std::uint32_t first;
  };

  /// Holds the two constants.
  Dag() {
    nodes_.push_back({tag_of(Kind::False), 0});
    nodes_.push_back({tag_of(Kind::True), 0});
    nodes_.push_back({0, 0});
  }
  [[nodiscard]] static std::uint32_t tag_of(Kind kind, Lit literal = {}) {
    return literal.code() << 4U | static_cast<std::uint32_t>(kind);
  }

  /// One more than there are nodes: the last only ends the children of the one before.
  Buffer<Node> nodes_;
  Buffer<NodeId> edges_;
};

/// A finished circuit, made by a CircuitBuilder. It never changes, so any number of threads may
/// query it. Every node but the two constants is reachable, and only they have a constant value by
/// their shape alone: an And, for example, has at least two children and none is a constant.
class Circuit : public Dag {
 public:
  /// False, over no variables.
  Circuit() = default;

  [[nodiscard]] NodeId root() const { return root_; }
  [[nodiscard]] const Variables& variables() const { return variables_; }

  /// The same nodes under other names, weights or a larger count. The caller sees to it that every
  /// variable that the nodes mention stays in scope.
  [[nodiscard]] Circuit with_variables(Variables variables) && {
    variables_ = std::move(variables);
    return std::move(*this);
  }

 private:
  friend class CircuitBuilder;
  friend class BinaryFormat;

  NodeId root_ = kFalse;
  Variables variables_;
};

}  // namespace tracekc
