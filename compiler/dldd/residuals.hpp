#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "circuit/base/budget.hpp"
#include "compiler/formula/expression.hpp"

namespace tracekc::dldd {

/// Values by index that are all forgotten in constant time. It grows as it is written.
class Marks {
 public:
  static constexpr std::uint32_t kNone = UINT32_MAX;

  void clear() {
    if (++round_ != 0) return;
    slots_.clear();
    round_ = 1;
  }
  [[nodiscard]] std::uint32_t get(std::size_t index) const {
    return index < slots_.size() && slots_[index].round == round_ ? slots_[index].value : kNone;
  }
  [[nodiscard]] bool has(std::size_t index) const { return get(index) != kNone; }
  void set(std::size_t index, std::uint32_t value = 0) {
    if (index >= slots_.size()) slots_.resize(index + index / 2 + 16);
    slots_[index] = {round_, value};
  }

 private:
  struct Slot {
    std::uint32_t round = 0;
    std::uint32_t value = 0;
  };

  std::vector<Slot> slots_;
  std::uint32_t round_ = 1;
};

/// An expression and what is left of it under partial assignments, in one hash-consed store, so
/// that a node's id is an exact cache key. There is no Equiv here, and no Xor has a negated
/// operand: otherwise each place that a constant leaves a negation in would be a state of its own.
class Residuals : public ExpressionBuilder {
 public:
  /// Copies `expression`, merging each And or Or into its only parent where that is of its kind.
  ExprId add(const Expression& expression, const Budget& budget);
  /// The And, Or or Xor of any number of `parts`, or the Not of one.
  ExprId join(Op op, std::span<const ExprId> parts);

  /// The nodes that `root` reaches, each after its operands.
  [[nodiscard]] std::vector<ExprId> nodes_under(ExprId root);
  /// What is left of the last of `nodes`, which come from `nodes_under`, once `literals` hold.
  ExprId restrict(std::span<const ExprId> nodes, std::span<const Lit> literals);

 private:
  [[nodiscard]] bool is_negated(ExprId node) const {
    return op(node) == Op::Not || (op(node) == Op::Literal && !literal(node).positive());
  }

  Marks images_;
  Marks holding_;
  std::vector<ExprId> parts_;
};

}  // namespace tracekc::dldd
