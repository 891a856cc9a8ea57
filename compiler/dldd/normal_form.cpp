#include "compiler/dldd/normal_form.hpp"

#include <algorithm>

namespace tracekc::dldd {
namespace {

/// The literals of a term or a clause, as nodes.
std::span<const ExprId> members_of(const ExpressionBuilder& nodes, const ExprId& list) {
  return nodes.op(list) == Op::Literal ? std::span(&list, 1) : nodes.operands(list);
}

/// Copies `circuit` or its negation, with `original[v - 1]` in place of each variable v.
NodeId graft(const Circuit& circuit, bool negate, std::span<const Var> original,
             CircuitBuilder& trace, const Budget& budget) {
  std::vector<NodeId> copies = {negate ? kTrue : kFalse, negate ? kFalse : kTrue};
  copies.reserve(circuit.num_nodes());
  std::vector<NodeId> children;
  for (NodeId node = kTrue + 1; node < circuit.num_nodes(); ++node) {
    if (node % 65536 == 0) budget.check();
    children.clear();
    for (const NodeId child : circuit.children(node)) children.push_back(copies[child]);
    const Kind kind = circuit.kind(node);
    if (kind == Kind::Literal) {
      const Lit literal = circuit.literal(node);
      copies.push_back(
          trace.literal(Lit(original[literal.var() - 1], literal.positive() != negate)));
    } else if (kind == Kind::Decision) {
      copies.push_back(
          trace.decision(original[circuit.variable(node) - 1], children[0], children[1]));
    } else {
      copies.push_back(negate ? trace.independent_or(children) : trace.conjoin(children));
    }
  }
  return copies[circuit.root()];
}

}  // namespace

bool is_normal_form(const ExpressionBuilder& nodes, ExprId node) {
  const Op outer = nodes.op(node);
  if (outer != Op::And && outer != Op::Or) return false;
  const Op inner = outer == Op::And ? Op::Or : Op::And;
  const auto is_literal = [&](ExprId one) { return nodes.op(one) == Op::Literal; };
  return std::ranges::all_of(nodes.operands(node), [&](ExprId list) {
    return is_literal(list) ||
           (nodes.op(list) == inner && std::ranges::all_of(nodes.operands(list), is_literal));
  });
}

NodeId compile_normal_form(const ExpressionBuilder& nodes, ExprId node, CircuitBuilder& trace,
                           const CompileOptions& options) {
  // A lineage may have many small parts, so each is numbered from 1 and costs only its own size.
  std::vector<Var> original;
  for (const ExprId& list : nodes.operands(node)) {
    for (const ExprId member : members_of(nodes, list))
      original.push_back(nodes.literal(member).var());
  }
  std::ranges::stable_sort(original);
  original.erase(std::unique(original.begin(), original.end()), original.end());

  const bool negate = nodes.op(node) == Op::Or;
  Cnf cnf{.variables = {.count = static_cast<Var>(original.size())}};
  std::vector<Lit> clause;
  for (const ExprId& list : nodes.operands(node)) {
    clause.clear();
    for (const ExprId member : members_of(nodes, list)) {
      const Lit literal = nodes.literal(member);
      const auto index = std::ranges::lower_bound(original, literal.var()) - original.begin();
      clause.emplace_back(static_cast<Var>(index + 1), literal.positive() != negate);
    }
    cnf.clauses.add(clause);
  }
  return graft(compile(cnf, options), negate, original, trace, options.budget);
}

}  // namespace tracekc::dldd
