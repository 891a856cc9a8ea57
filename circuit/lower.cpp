#include "circuit/lower.hpp"

#include <algorithm>
#include <array>
#include <vector>

#include "circuit/base/error.hpp"
#include "circuit/builder.hpp"
#include "circuit/structure.hpp"

namespace tracekc {
namespace {

/// A function and its negation. A side that nothing needs is left false.
struct BothSides {
  NodeId yes = kFalse;
  NodeId no = kFalse;

  BothSides operator~() const { return {no, yes}; }
};

constexpr std::uint8_t kYes = 1;
constexpr std::uint8_t kNo = 2;
constexpr std::uint8_t kBoth = kYes | kNo;

std::uint8_t opposite_sides(std::uint8_t sides) { return sides == kBoth ? kBoth : kBoth - sides; }

std::uint8_t sides_of_children(Kind kind, std::uint8_t sides) {
  switch (kind) {
    case Kind::And: return sides == kYes ? kYes : kBoth;
    case Kind::IndependentOr: return sides == kNo ? kNo : kBoth;
    case Kind::Not: return opposite_sides(sides);
    case Kind::Decision: return sides;
    case Kind::DeterministicOr:
      if (sides == kYes) return kYes;
      throw InputError("a DLDD gate above a deterministic OR has no d-DNNF of linear size");
    default: return kBoth;
  }
}

class Lowering {
 public:
  explicit Lowering(const Circuit& circuit) : circuit_(circuit), lowered_(circuit.num_nodes()) {
    lowered_[kFalse] = {kFalse, kTrue};
    lowered_[kTrue] = {kTrue, kFalse};
  }

  Circuit run(const Budget& budget) && {
    std::vector<std::uint8_t> needed(circuit_.num_nodes());
    needed[circuit_.root()] = kYes;
    for (NodeId node = circuit_.root(); node > kTrue; --node) {
      if (needed[node] == 0) continue;
      const std::uint8_t sides = sides_of_children(circuit_.kind(node), needed[node]);
      for (const NodeId child : circuit_.children(node)) needed[child] |= sides;
    }
    for (NodeId node = kTrue + 1; node <= circuit_.root(); ++node) {
      if (node % 16384 == 0) budget.check();
      if (needed[node] != 0) lowered_[node] = lower_node(node, needed[node]);
    }
    return std::move(builder_).finish(lowered_[circuit_.root()].yes, circuit_.variables());
  }

 private:
  BothSides lower_node(NodeId node, std::uint8_t sides) {
    operands_.clear();
    for (const NodeId child : circuit_.children(node)) operands_.push_back(lowered_[child]);
    switch (circuit_.kind(node)) {
      case Kind::Literal:
        return {builder_.literal(circuit_.literal(node)),
                builder_.literal(~circuit_.literal(node))};
      case Kind::Not: return ~operands_[0];
      case Kind::And: return all_of_operands(sides);
      case Kind::IndependentOr:
        for (BothSides& operand : operands_) operand = ~operand;
        return ~all_of_operands(opposite_sides(sides));
      case Kind::Equiv: return operands_agree(sides);
      case Kind::Xor: return ~operands_agree(opposite_sides(sides));
      default:
        return {(sides & kYes) != 0 ? builder_.rebuild(circuit_, node, side(&BothSides::yes)) : 0,
                (sides & kNo) != 0 ? builder_.rebuild(circuit_, node, side(&BothSides::no)) : 0};
    }
  }

  std::span<const NodeId> side(NodeId BothSides::*which) {
    side_.clear();
    for (const BothSides& operand : operands_) side_.push_back(operand.*which);
    return side_;
  }

  [[nodiscard]] bool is_literal(BothSides operand) const {
    return builder_.kind(operand.yes) == Kind::Literal;
  }

  /// `test` shares no variable with the other two.
  NodeId if_then_else(BothSides test, NodeId then, NodeId otherwise) {
    if (is_literal(test)) {
      const Lit literal = builder_.literal(test.yes);
      if (!literal.positive()) std::swap(then, otherwise);
      return builder_.decision(literal.var(), otherwise, then);
    }
    return builder_.deterministic_or(
        std::array{builder_.conjoin({test.yes, then}), builder_.conjoin({test.no, otherwise})});
  }

  BothSides operands_agree(std::uint8_t sides) {
    if (is_literal(operands_[1])) std::swap(operands_[0], operands_[1]);
    const BothSides test = operands_[0];
    const BothSides other = operands_[1];
    return {(sides & kYes) != 0 ? if_then_else(test, other.yes, other.no) : kFalse,
            (sides & kNo) != 0 ? if_then_else(test, other.no, other.yes) : kFalse};
  }

  BothSides all_of_operands(std::uint8_t sides) {
    BothSides result;
    if ((sides & kYes) != 0) result.yes = builder_.conjoin(side(&BothSides::yes));
    if ((sides & kNo) != 0) result.no = some_operand_fails();
    return result;
  }

  // Operands pair up into a balanced tree: along a chain, exact counts would take quadratic time.
  // A few literals do make a chain, because decisions need no trust in determinism.
  NodeId some_operand_fails() {
    constexpr std::ptrdiff_t kLongestChain = 256;
    const auto literals = std::ranges::stable_partition(
        operands_, [&](BothSides operand) { return !is_literal(operand); });
    const std::size_t paired =
        operands_.size() - (std::ssize(literals) <= kLongestChain ? literals.size() : 0);
    for (std::size_t step = 1; step < paired; step *= 2) {
      for (std::size_t at = 0; at + step < paired; at += 2 * step) {
        const BothSides left = operands_[at];
        const BothSides right = operands_[at + step];
        operands_[at] = {builder_.conjoin({left.yes, right.yes}),
                         if_then_else(left, right.no, kTrue)};
      }
    }
    NodeId fails = paired == 0 ? kFalse : operands_[0].no;
    for (std::size_t at = operands_.size(); at > paired; --at) {
      fails = if_then_else(operands_[at - 1], fails, kTrue);
    }
    return fails;
  }

  const Circuit& circuit_;
  CircuitBuilder builder_;
  std::vector<BothSides> lowered_;
  std::vector<BothSides> operands_;
  std::vector<NodeId> side_;
};

}  // namespace

bool needs_lowering(const Circuit& circuit) {
  return has_kind(circuit, {Kind::IndependentOr, Kind::Xor, Kind::Equiv, Kind::Not});
}

Circuit lower(const Circuit& circuit, const Budget& budget) {
  return Lowering(circuit).run(budget);
}

}  // namespace tracekc
