#pragma once

#include <cstdint>
#include <initializer_list>
#include <span>
#include <utility>
#include <vector>

#include "circuit/builder.hpp"
#include "compiler/formula/cnf.hpp"

namespace tracekc {

/// A node of an expression. kFalse and kTrue are the constants, as in a circuit.
using ExprId = NodeId;

/// And and Or have two or more operands, Xor and Equiv exactly two. Operands may share variables.
enum class Op : std::uint8_t { False, True, Literal, Not, And, Or, Xor, Equiv };

/// Read access to the nodes of an expression, finished or not. They are stored as a circuit's are,
/// behind an interface of their own because they keep none of a circuit's promises.
template <class Storage>
class ExpressionNodes {
 public:
  [[nodiscard]] ExprId num_nodes() const { return storage_.num_nodes(); }
  [[nodiscard]] Op op(ExprId node) const {
    switch (storage_.kind(node)) {
      case Kind::False: return Op::False;
      case Kind::True: return Op::True;
      case Kind::Literal: return Op::Literal;
      case Kind::Not: return Op::Not;
      case Kind::And: return Op::And;
      case Kind::Xor: return Op::Xor;
      case Kind::Equiv: return Op::Equiv;
      default: return Op::Or;
    }
  }
  /// Ascending, distinct, smaller than `node` and never constant.
  [[nodiscard]] std::span<const ExprId> operands(ExprId node) const {
    return storage_.children(node);
  }
  /// Of a Literal node.
  [[nodiscard]] Lit literal(ExprId node) const { return storage_.literal(node); }

 protected:
  Storage storage_;
};

/// A Boolean expression as a hash-consed DAG, made by an ExpressionBuilder. Every node but the two
/// constants is reachable from the root. By default it is false, over no variables.
class Expression : public ExpressionNodes<Circuit> {
 public:
  [[nodiscard]] ExprId root() const { return storage_.root(); }
  [[nodiscard]] const Variables& variables() const { return variables_; }
  /// The names and weights may change, and the count may grow.
  [[nodiscard]] Variables& variables() { return variables_; }
  [[nodiscard]] Expression with_variables(Variables variables) && {
    variables_ = std::move(variables);
    return std::move(*this);
  }

 private:
  friend class ExpressionBuilder;

  Variables variables_;
};

/// Makes expressions bottom up. Asking twice for the same node gives the same id; constants,
/// repeated operands and an operand beside its negation are folded away. A span of operands lasts
/// only until the next node is made, but may be passed to the call that makes it.
class ExpressionBuilder : public ExpressionNodes<CircuitBuilder> {
 public:
  using ExpressionNodes::literal;
  ExprId literal(Lit literal) { return storage_.literal(literal); }
  ExprId variable(Var variable) { return literal(Lit(variable, true)); }
  ExprId negation(ExprId operand) { return storage_.negation(operand); }
  ExprId conjoin(std::span<const ExprId> operands) { return junction(Op::And, operands); }
  ExprId conjoin(std::initializer_list<ExprId> operands) { return junction(Op::And, operands); }
  ExprId disjoin(std::span<const ExprId> operands) { return junction(Op::Or, operands); }
  ExprId disjoin(std::initializer_list<ExprId> operands) { return junction(Op::Or, operands); }
  ExprId exclusive_or(ExprId a, ExprId b) { return a == b ? kFalse : storage_.exclusive_or(a, b); }
  ExprId equivalence(ExprId a, ExprId b) { return a == b ? kTrue : storage_.equivalence(a, b); }

  /// The conjunction of `literals`.
  ExprId term(std::span<const Lit> literals);
  /// The disjunction of `terms`.
  ExprId any_term(const LiteralLists& terms);
  /// The node of an operator, `op` from Not on, over `operands`.
  ExprId apply(Op op, std::span<const ExprId> operands);
  /// A copy of `expression` with `values[v - 1]` in place of each variable v.
  ExprId substitute(const Expression& expression, std::span<const ExprId> values);

  [[nodiscard]] std::size_t memory_bytes() const { return storage_.memory_bytes(); }

  /// The expression of the nodes that `root` reaches. `variables.count` must cover its literals.
  [[nodiscard]] Expression finish(ExprId root, Variables variables) &&;

 private:
  ExprId junction(Op op, std::span<const ExprId> operands);
  [[nodiscard]] bool has_opposites();

  std::vector<ExprId> operands_;
  std::vector<Lit> literals_;
};

}  // namespace tracekc
