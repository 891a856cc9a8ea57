#include "compiler/dldd/renumbering.hpp"

#include <algorithm>
#include <utility>

namespace tracekc::dldd {

Renumbering::Renumbering(std::vector<Var> variables) : original_(std::move(variables)) {
  std::ranges::stable_sort(original_);
  original_.erase(std::unique(original_.begin(), original_.end()), original_.end());
}

Lit Renumbering::renumbered(Lit literal) const {
  const auto index = std::ranges::lower_bound(original_, literal.var()) - original_.begin();
  return {static_cast<Var>(index + 1), literal.positive()};
}

std::vector<Var> Renumbering::renumbered(const std::vector<Var>& variables) const {
  std::vector<Var> numbers;
  for (Var number = 1; number <= size(); ++number) {
    if (std::ranges::binary_search(variables, original_[number - 1])) numbers.push_back(number);
  }
  return numbers;
}

NodeId Renumbering::graft(const Circuit& circuit, bool negate, CircuitBuilder& trace,
                          const Budget& budget) const {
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
          trace.literal(Lit(original_[literal.var() - 1], literal.positive() != negate)));
    } else if (kind == Kind::Decision) {
      copies.push_back(
          trace.decision(original_[circuit.variable(node) - 1], children[0], children[1]));
    } else {
      copies.push_back(negate ? trace.independent_or(children)
                              : trace.rebuild(circuit, node, children));
    }
  }
  return copies[circuit.root()];
}

}  // namespace tracekc::dldd
