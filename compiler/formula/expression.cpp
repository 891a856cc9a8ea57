#include "compiler/formula/expression.hpp"

#include <algorithm>

namespace tracekc {

ExprId ExpressionBuilder::junction(Op op, std::span<const ExprId> operands) {
  operands_.assign(operands.begin(), operands.end());
  // Operands tend to come nearly sorted, where a merge sort keeps its pace and quicksort does not.
  if (operands_.size() <= 64) {
    std::ranges::sort(operands_);
  } else if (!std::ranges::is_sorted(operands_)) {
    std::ranges::stable_sort(operands_);
  }
  operands_.erase(std::unique(operands_.begin(), operands_.end()), operands_.end());
  if (has_opposites()) return op == Op::And ? kFalse : kTrue;
  return op == Op::And ? storage_.conjoin(operands_) : storage_.independent_or(operands_);
}

bool ExpressionBuilder::has_opposites() {
  literals_.clear();
  std::size_t positive = 0;
  for (const ExprId operand : operands_) {
    if (op(operand) == Op::Literal) {
      literals_.push_back(literal(operand));
      positive += literals_.back().positive() ? 1 : 0;
    } else if (op(operand) == Op::Not &&
               std::ranges::binary_search(operands_, operands(operand)[0])) {
      return true;
    }
  }
  if (positive == 0 || positive == literals_.size()) return false;
  std::ranges::sort(literals_);
  return std::ranges::adjacent_find(literals_, {}, &Lit::var) != literals_.end();
}

ExprId ExpressionBuilder::term(std::span<const Lit> literals) {
  std::vector<ExprId> factors;
  factors.reserve(literals.size());
  for (const Lit factor : literals) factors.push_back(literal(factor));
  return conjoin(factors);
}

ExprId ExpressionBuilder::any_term(const LiteralLists& terms) {
  std::vector<ExprId> nodes;
  nodes.reserve(terms.size());
  for (const auto literals : terms) nodes.push_back(term(literals));
  return disjoin(nodes);
}

ExprId ExpressionBuilder::apply(Op op, std::span<const ExprId> operands) {
  switch (op) {
    case Op::Not: return negation(operands[0]);
    case Op::Xor: return exclusive_or(operands[0], operands[1]);
    case Op::Equiv: return equivalence(operands[0], operands[1]);
    default: return junction(op, operands);
  }
}

ExprId ExpressionBuilder::substitute(const Expression& expression, std::span<const ExprId> values) {
  std::vector<ExprId> copies = {kFalse, kTrue};
  std::vector<ExprId> mapped;
  for (ExprId node = kTrue + 1; node < expression.num_nodes(); ++node) {
    if (expression.op(node) == Op::Literal) {
      const Lit leaf = expression.literal(node);
      const ExprId value = values[leaf.var() - 1];
      copies.push_back(leaf.positive() ? value : negation(value));
      continue;
    }
    mapped.clear();
    for (const ExprId operand : expression.operands(node)) mapped.push_back(copies[operand]);
    copies.push_back(apply(expression.op(node), mapped));
  }
  return copies[expression.root()];
}

Expression ExpressionBuilder::finish(ExprId root, Variables variables) && {
  Expression expression;
  expression.storage_ = std::move(storage_).finish(root, {});
  expression.variables_ = std::move(variables);
  return expression;
}

}  // namespace tracekc
