#include "compiler/dldd/modules.hpp"

#include <algorithm>

// The nodes with one path from the root form a tree, numbered in preorder. A variable is entered
// from a range of those numbers, and a module's variables are entered only from its own subtree.

namespace tracekc::dldd {
namespace {

struct Hull {
  std::uint32_t low = UINT32_MAX;
  std::uint32_t high = 0;

  void include(Hull other) {
    low = std::min(low, other.low);
    high = std::max(high, other.high);
  }
};

/// By node, the numbers of its subtree; empty outside the tree.
std::vector<Hull> preorder_ranges(const ExpressionBuilder& nodes, ExprId root) {
  std::vector<std::uint8_t> paths(root + 1);
  paths[root] = 1;
  for (ExprId node = root; node > kTrue; --node) {
    for (const ExprId operand : nodes.operands(node)) {
      paths[operand] = static_cast<std::uint8_t>(std::min(paths[operand] + paths[node], 2));
    }
  }
  std::vector<std::uint32_t> sizes(root + 1);
  for (ExprId node = 0; node <= root; ++node) {
    if (paths[node] != 1) continue;
    sizes[node] = 1;
    for (const ExprId operand : nodes.operands(node)) sizes[node] += sizes[operand];
  }
  std::vector<Hull> ranges(root + 1);
  ranges[root] = {0, sizes[root] - 1};
  for (ExprId node = root; node > kTrue; --node) {
    if (paths[node] != 1) continue;
    std::uint32_t last = ranges[node].low;
    for (const ExprId operand : nodes.operands(node)) {
      if (paths[operand] != 1) continue;
      ranges[operand] = {last + 1, last + sizes[operand]};
      last += sizes[operand];
    }
  }
  return ranges;
}

}  // namespace

std::vector<bool> find_modules(const ExpressionBuilder& nodes, ExprId root) {
  const std::vector<Hull> ranges = preorder_ranges(nodes, root);
  const auto in_tree = [&](ExprId node) { return ranges[node].low <= ranges[node].high; };

  std::vector<Hull> entered(root + 1);
  std::vector<Hull> by_variable;
  for (ExprId node = root; node > kTrue; --node) {
    if (in_tree(node)) entered[node] = {ranges[node].low, ranges[node].low};
    for (const ExprId operand : nodes.operands(node)) entered[operand].include(entered[node]);
    if (nodes.op(node) != Op::Literal) continue;
    const Var variable = nodes.literal(node).var();
    if (variable >= by_variable.size()) by_variable.resize(variable + 1);
    by_variable[variable].include(entered[node]);
  }

  std::vector<bool> modules(root + 1);
  for (ExprId node = kTrue + 1; node <= root; ++node) {
    if (nodes.op(node) == Op::Literal) {
      entered[node] = by_variable[nodes.literal(node).var()];
      continue;
    }
    for (const ExprId operand : nodes.operands(node)) entered[node].include(entered[operand]);
    modules[node] = in_tree(node) && entered[node].low >= ranges[node].low &&
                    entered[node].high <= ranges[node].high;
  }
  return modules;
}

}  // namespace tracekc::dldd
