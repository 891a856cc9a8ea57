#include "circuit/io/decision_finder.hpp"

#include <algorithm>
#include <limits>

namespace tracekc {
namespace {

constexpr std::uint32_t kAtTop = std::numeric_limits<std::uint32_t>::max();

}  // namespace

DecisionFinder::DecisionFinder(CircuitBuilder& builder, Var largest_variable, std::size_t allowance)
    : builder_(&builder), largest_variable_(largest_variable), allowance_(allowance) {}

std::optional<NodeId> DecisionFinder::decide(std::span<const NodeId> a, std::span<const NodeId> b) {
  ++searches_;
  sides_[0].top = a;
  sides_[1].top = b;
  for (Side& side : sides_) {
    side.examined = 0;
    side.conjuncts.clear();
    for (const NodeId node : side.top) side.conjuncts.push_back({node, kAtTop});
  }
  // A decomposable conjunction has fewer Ands than variables.
  const std::size_t most = 2 * std::size_t{largest_variable_};
  const auto goes_on = [&](const Side& side) {
    return side.examined < side.conjuncts.size() && side.examined <= most;
  };
  while (!exhausted() && (goes_on(sides_[0]) || goes_on(sides_[1]))) {
    for (const std::size_t side : {0, 1}) {
      if (!goes_on(sides_[side])) continue;
      if (const auto decision = examine_level(side)) return decision;
    }
  }
  return std::nullopt;
}

std::optional<NodeId> DecisionFinder::examine_level(std::size_t side) {
  Side& own = sides_[side];
  const std::size_t end = own.conjuncts.size();
  spend(end - own.examined);
  for (; own.examined < end && !exhausted(); ++own.examined) {
    const auto at = static_cast<std::uint32_t>(own.examined);
    const NodeId node = own.conjuncts[at].node;
    if (builder_->kind(node) == Kind::And) {
      spend(builder_->children(node).size());
      for (const NodeId child : builder_->children(node)) own.conjuncts.push_back({child, at});
    } else if (builder_->kind(node) == Kind::Literal) {
      const Lit literal = builder_->literal(node);
      // Literals are the first nodes to be built, so their ids make a small table.
      const NodeId opposite_node = builder_->literal(~literal);
      sightings_.resize(
          std::max<std::size_t>(sightings_.size(), std::max(node, opposite_node) + 1));
      const Sighting opposite = sightings_[opposite_node];
      if (opposite.stamp == 2 * searches_ + 1 - side) {
        const NodeId holds = without(own, at);
        const NodeId fails = without(sides_[1 - side], opposite.conjunct);
        return literal.positive() ? builder_->smooth_decision(literal.var(), fails, holds)
                                  : builder_->smooth_decision(literal.var(), holds, fails);
      }
      sightings_[node] = {2 * searches_ + side, at};
    }
  }
  return std::nullopt;
}

NodeId DecisionFinder::without(const Side& side, std::uint32_t conjunct) {
  NodeId rest = kTrue;
  for (std::uint32_t at = conjunct; at != kAtTop; at = side.conjuncts[at].parent) {
    const std::uint32_t parent = side.conjuncts[at].parent;
    const auto siblings =
        parent == kAtTop ? side.top : builder_->children(side.conjuncts[parent].node);
    children_.assign(siblings.begin(), siblings.end());
    *std::ranges::find(children_, side.conjuncts[at].node) = rest;
    rest = builder_->conjoin(children_);
  }
  return rest;
}

bool DecisionFinder::agree_on(Var variable, NodeId a, NodeId b) {
  spend(builder_->num_edges());
  if (exhausted()) return false;
  constexpr std::uint8_t kMayFail = 1;
  constexpr std::uint8_t kMayHold = 2;
  std::vector<std::uint8_t> values(std::max(a, b) + 1);
  for (NodeId node = kTrue; node < values.size(); ++node) {
    const Kind kind = builder_->kind(node);
    const bool is_choice = kind == Kind::Decision || kind == Kind::DeterministicOr;
    std::uint8_t value = is_choice ? 0 : kMayFail | kMayHold;
    for (const NodeId child : builder_->children(node)) {
      value = is_choice ? value | values[child] : value & values[child];
    }
    if (builder_->variable(node) == variable) {
      value = kind == Kind::Literal ? (builder_->literal(node).positive() ? kMayHold : kMayFail)
                                    : (values[builder_->low(node)] & kMayFail) |
                                          (values[builder_->high(node)] & kMayHold);
    }
    values[node] = value;
  }
  return (values[a] & values[b]) != 0;
}

}  // namespace tracekc
