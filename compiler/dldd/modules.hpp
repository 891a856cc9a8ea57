#pragma once

#include <vector>

#include "compiler/formula/expression.hpp"

namespace tracekc::dldd {

/// By node up to `root`: whether it is an operator that one path alone leads to, and whose
/// variables occur nowhere else under `root`. It takes linear time.
[[nodiscard]] std::vector<bool> find_modules(const ExpressionBuilder& nodes, ExprId root);

}  // namespace tracekc::dldd
