#include "compiler/dldd/residuals.hpp"

#include <utility>

namespace tracekc::dldd {
namespace {

/// By node: whether it is an And or an Or whose only parent is of the same kind.
std::vector<bool> mergeable_nodes(const Expression& expression) {
  std::vector<bool> used(expression.num_nodes());
  std::vector<bool> mergeable(expression.num_nodes());
  for (ExprId node = 0; node < expression.num_nodes(); ++node) {
    const Op op = expression.op(node);
    for (const ExprId operand : expression.operands(node)) {
      mergeable[operand] =
          !used[operand] && (op == Op::And || op == Op::Or) && expression.op(operand) == op;
      used[operand] = true;
    }
  }
  return mergeable;
}

}  // namespace

ExprId Residuals::add(const Expression& expression, const Budget& budget) {
  const std::vector<bool> merged = mergeable_nodes(expression);
  std::vector<ExprId> copies(expression.num_nodes(), kFalse);
  copies[kTrue] = kTrue;
  std::vector<ExprId> open;
  for (ExprId node = kTrue + 1; node < expression.num_nodes(); ++node) {
    if (node % 4096 == 0) budget.check();
    if (merged[node]) continue;
    const Op kind = expression.op(node);
    if (kind == Op::Literal) {
      copies[node] = literal(expression.literal(node));
      continue;
    }
    parts_.clear();
    for (open = {node}; !open.empty();) {
      const ExprId inner = open.back();
      open.pop_back();
      for (const ExprId operand : expression.operands(inner)) {
        if (merged[operand]) {
          open.push_back(operand);
        } else {
          parts_.push_back(copies[operand]);
        }
      }
    }
    copies[node] = kind == Op::Equiv ? negation(join(Op::Xor, parts_)) : join(kind, parts_);
  }
  return copies[expression.root()];
}

ExprId Residuals::join(Op op, std::span<const ExprId> parts) {
  if (op != Op::Xor) return apply(op, parts);
  ExprId sum = kFalse;
  bool flipped = false;
  for (const ExprId part : parts) {
    const bool negated = part == kTrue || is_negated(part);
    flipped = flipped != negated;
    sum = exclusive_or(sum, negated ? negation(part) : part);
  }
  return flipped ? negation(sum) : sum;
}

std::vector<ExprId> Residuals::nodes_under(ExprId root) {
  std::vector<ExprId> nodes;
  std::vector<std::pair<ExprId, std::uint32_t>> path = {{root, 0}};
  images_.clear();
  while (!path.empty()) {
    auto& [node, next] = path.back();
    const auto below = operands(node);
    while (next < below.size() && images_.has(below[next])) ++next;
    if (next < below.size()) {
      const ExprId operand = below[next];
      path.emplace_back(operand, 0);
    } else {
      images_.set(node);
      nodes.push_back(node);
      path.pop_back();
    }
  }
  return nodes;
}

ExprId Residuals::restrict(std::span<const ExprId> nodes, std::span<const Lit> literals) {
  holding_.clear();
  for (const Lit given : literals) {
    holding_.set(given.code(), kTrue);
    holding_.set((~given).code(), kFalse);
  }
  ExprId image = kFalse;
  for (const ExprId node : nodes) {
    image = node;
    if (op(node) == Op::Literal) {
      if (holding_.has(literal(node).code())) image = holding_.get(literal(node).code());
    } else {
      bool changed = false;
      parts_.clear();
      for (const ExprId operand : operands(node)) {
        parts_.push_back(images_.get(operand));
        changed = changed || parts_.back() != operand;
      }
      if (changed) image = join(op(node), parts_);
    }
    images_.set(node, image);
  }
  return image;
}

}  // namespace tracekc::dldd
