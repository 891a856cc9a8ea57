#include "compiler/dldd/splitter.hpp"

#include <algorithm>
#include <iterator>
#include <numeric>
#include <queue>

#include "circuit/base/rows.hpp"
#include "compiler/dldd/modules.hpp"

namespace tracekc::dldd {
namespace {

Op dual_of(Op op) { return op == Op::And ? Op::Or : Op::And; }

}  // namespace

Splitter::Splitter(Residuals& residuals, ExprId root)
    : residuals_(&residuals), modules_(find_modules(residuals, root)) {}

std::vector<ExprId> Splitter::flatten(ExprId node) {
  const Op op = residuals_->op(node);
  if (op == Op::Xor) return flatten_sum(node);
  const auto direct = residuals_->operands(node);
  std::vector<ExprId> flat;
  nodes_.clear();
  for (open_.assign(direct.rbegin(), direct.rend()); !open_.empty();) {
    const ExprId operand = open_.back();
    open_.pop_back();
    if (nodes_.has(operand)) continue;
    nodes_.set(operand);
    const bool negated = residuals_->op(operand) == Op::Not;
    const ExprId inner = negated ? residuals_->operands(operand)[0] : operand;
    if (residuals_->op(inner) != (negated ? dual_of(op) : op) || is_module(inner)) {
      flat.push_back(operand);
      continue;
    }
    for (std::size_t index = residuals_->operands(inner).size(); index-- > 0;) {
      const ExprId nested = residuals_->operands(inner)[index];
      open_.push_back(negated ? residuals_->negation(nested) : nested);
    }
  }
  return flat;
}

// From the largest id down, all paths to a node are known when its turn comes, and pairs cancel.
std::vector<ExprId> Splitter::flatten_sum(ExprId node) {
  std::vector<ExprId> flat;
  std::priority_queue<ExprId> waiting;
  for (waiting.push(node); !waiting.empty();) {
    const ExprId next = waiting.top();
    waiting.pop();
    if (!waiting.empty() && waiting.top() == next) {
      waiting.pop();
    } else if (next == node || (residuals_->op(next) == Op::Xor && !is_module(next))) {
      for (const ExprId operand : residuals_->operands(next)) waiting.push(operand);
    } else {
      flat.push_back(next);
    }
  }
  std::ranges::reverse(flat);
  return flat;
}

std::uint32_t Splitter::leader(std::uint32_t index) {
  while (leaders_[index] != index) index = leaders_[index] = leaders_[leaders_[index]];
  return index;
}

void Splitter::claim(ExprId operand, std::uint32_t index) {
  for (open_ = {operand}; !open_.empty();) {
    const ExprId node = open_.back();
    open_.pop_back();
    if (is_module(node)) continue;
    const bool is_leaf = residuals_->op(node) == Op::Literal;
    Marks& owners = is_leaf ? variables_ : nodes_;
    const std::size_t key = is_leaf ? residuals_->literal(node).var() : node;
    if (owners.has(key)) {
      const std::uint32_t ours = leader(index);
      const std::uint32_t theirs = leader(owners.get(key));
      leaders_[std::max(ours, theirs)] = std::min(ours, theirs);
    } else {
      owners.set(key, index);
      for (const ExprId below : residuals_->operands(node)) open_.push_back(below);
    }
  }
}

std::vector<ExprId> Splitter::components(Op op, std::span<const ExprId> operands) {
  const auto count = static_cast<std::uint32_t>(operands.size());
  nodes_.clear();
  variables_.clear();
  leaders_.resize(count);
  std::iota(leaders_.begin(), leaders_.end(), 0);
  for (std::uint32_t index = 0; index < count; ++index) claim(operands[index], index);

  const auto groups = Rows<ExprId>::gather(count, [&](auto put) {
    for (std::uint32_t index = 0; index < count; ++index) put(leader(index), operands[index]);
  });
  std::vector<ExprId> parts;
  for (std::uint32_t index = 0; index < count; ++index) {
    const auto group = groups[index];
    if (!group.empty()) parts.push_back(group.size() == 1 ? group[0] : residuals_->join(op, group));
  }
  return parts;
}

std::optional<ExprId> Splitter::factor(ExprId node) {
  const Op outer = residuals_->op(node);
  const Op inner = dual_of(outer);
  const auto factors_of = [&](const ExprId& operand) {
    return residuals_->op(operand) == inner ? residuals_->operands(operand)
                                            : std::span(&operand, 1);
  };
  const auto direct = residuals_->operands(node);
  const auto first = factors_of(direct[0]);
  std::vector<ExprId> common(first.begin(), first.end());
  for (const ExprId& operand : direct.subspan(1)) {
    const auto factors = factors_of(operand);
    std::erase_if(common, [&](ExprId one) { return !std::ranges::binary_search(factors, one); });
    if (common.empty()) return std::nullopt;
  }

  std::vector<ExprId> quotients(direct.begin(), direct.end());
  for (ExprId& operand : quotients) {
    open_.clear();
    std::ranges::set_difference(factors_of(operand), common, std::back_inserter(open_));
    operand = residuals_->join(inner, open_);
  }
  common.push_back(residuals_->join(outer, quotients));
  return residuals_->join(inner, common);
}

std::vector<ExprId> Splitter::propagate_units(ExprId node) {
  const Op op = residuals_->op(node);
  std::vector<ExprId> parts;
  std::vector<Lit> values;
  open_.clear();
  for (const ExprId operand : residuals_->operands(node)) {
    if (residuals_->op(operand) == Op::Literal) {
      const Lit unit = residuals_->literal(operand);
      parts.push_back(operand);
      values.push_back(op == Op::And ? unit : ~unit);
    } else {
      open_.push_back(operand);
    }
  }
  if (parts.empty()) return parts;
  const ExprId rest = residuals_->join(op, open_);
  parts.push_back(residuals_->restrict(residuals_->nodes_under(rest), values));
  return parts;
}

}  // namespace tracekc::dldd
