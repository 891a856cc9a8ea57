#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "circuit/builder.hpp"

namespace tracekc {

/// Recognises an OR of two conjunctions as a decision, wherever in their nested Ands the two
/// opposite literals are. All calls share one allowance of steps, which keeps reading linear.
class DecisionFinder {
 public:
  DecisionFinder(CircuitBuilder& builder, Var largest_variable, std::size_t allowance);

  [[nodiscard]] bool exhausted() const { return allowance_ == 0; }
  /// The Decision for (all of `a`) or (all of `b`), if one is found.
  std::optional<NodeId> decide(std::span<const NodeId> a, std::span<const NodeId> b);
  /// Whether both `a` and `b` are found to have a model with the same value of `variable`.
  bool agree_on(Var variable, NodeId a, NodeId b);

 private:
  struct Conjunct {
    NodeId node;
    /// The index of the And that it is a child of.
    std::uint32_t parent;
  };
  struct Side {
    std::span<const NodeId> top;
    /// Breadth first, so the literals nearest the top are found first.
    std::vector<Conjunct> conjuncts;
    std::size_t examined = 0;
  };
  struct Sighting {
    /// Twice the number of the search, plus the side.
    std::uint64_t stamp;
    std::uint32_t conjunct;
  };

  void spend(std::size_t steps) { allowance_ -= std::min(allowance_, steps); }
  std::optional<NodeId> examine_level(std::size_t side);
  NodeId without(const Side& side, std::uint32_t conjunct);

  CircuitBuilder* builder_;
  Var largest_variable_;
  std::size_t allowance_;
  std::uint64_t searches_ = 0;
  std::array<Side, 2> sides_;
  /// By the node of a literal.
  std::vector<Sighting> sightings_;
  std::vector<NodeId> children_;
};

}  // namespace tracekc
