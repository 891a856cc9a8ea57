#pragma once

#include <string>

#include "compiler/formula/expression.hpp"
#include "tests/support/truth.hpp"

namespace tracekc::test {

/// The text of an expression, with a truth table that was worked out beside it.
struct KnownExpression {
  std::string text;
  TruthTable table;
};

/// With every operator, and with definitions that are used several times. A `monotone` one has only
/// And and Or.
[[nodiscard]] KnownExpression random_expression(Random& random, Var variables,
                                                std::uint32_t operators, bool monotone = false);

[[nodiscard]] Expression expression_of(const std::string& text);
[[nodiscard]] std::string text_of(const Expression& expression);

}  // namespace tracekc::test
