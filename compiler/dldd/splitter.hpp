#pragma once

#include <optional>
#include <span>
#include <vector>

#include "compiler/dldd/residuals.hpp"

namespace tracekc::dldd {

/// Takes the top operator of a residual apart, without deciding a variable.
class Splitter {
 public:
  /// Every node given to it later must be `root`, a part of it or a residual of one.
  Splitter(Residuals& residuals, ExprId root);

  /// The operands of an And, Or or Xor, with those of nested operators of its kind in their place.
  [[nodiscard]] std::vector<ExprId> flatten(ExprId node);
  /// `operands` joined by `op` into as many groups as share no variable.
  [[nodiscard]] std::vector<ExprId> components(Op op, std::span<const ExprId> operands);
  /// An And or an Or with what all its operands have in common taken out: ab ∨ ac is a(b ∨ c).
  [[nodiscard]] std::optional<ExprId> factor(ExprId node);
  /// The literal operands of an And or an Or, and last the rest of it under the values that they
  /// leave to matter. Empty where it has no such operand.
  [[nodiscard]] std::vector<ExprId> propagate_units(ExprId node);

 private:
  /// A module stays one in every residual, and never looking inside is what makes a read-once
  /// expression take linear time however deep it is.
  [[nodiscard]] bool is_module(ExprId node) const {
    return node < modules_.size() && modules_[node];
  }
  [[nodiscard]] std::vector<ExprId> flatten_sum(ExprId node);
  void claim(ExprId operand, std::uint32_t index);
  [[nodiscard]] std::uint32_t leader(std::uint32_t index);

  Residuals* residuals_;
  std::vector<bool> modules_;
  Marks nodes_;
  Marks variables_;
  std::vector<std::uint32_t> leaders_;
  std::vector<ExprId> open_;
};

}  // namespace tracekc::dldd
