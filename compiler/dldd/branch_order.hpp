#pragma once

#include <span>
#include <vector>

#include "circuit/base/budget.hpp"
#include "compiler/dldd/residuals.hpp"

namespace tracekc::dldd {

/// The variables of `nodes`, which come from `Residuals::nodes_under`, in the order to decide them.
/// `terms` are the flattened operands of the last node.
///
/// The order is a depth-first walk of a pseudo tree of the graph of variables and operators. It
/// finishes one subtree before it starts the next, so even where nothing splits, a residual need
/// remember only a separator: its variables, and how far its operators are settled.
[[nodiscard]] std::vector<Var> branch_order(const Residuals& residuals,
                                            std::span<const ExprId> nodes,
                                            std::span<const ExprId> terms, const Budget& budget);

}  // namespace tracekc::dldd
