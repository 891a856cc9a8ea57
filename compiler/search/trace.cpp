#include "compiler/search/trace.hpp"

namespace tracekc::search {

Trace::Trace(const simplify::WorkingFormula& formula)
    : formula_(&formula),
      meanings_(literal_codes(formula.variables), kTrue),
      companions_(literal_codes(formula.variables), kTrue),
      agreements_(formula.variables + 1, kTrue) {
  std::vector<NodeId> literals;
  for (Var variable = 1; variable <= formula.variables; ++variable) {
    if (!formula.is_shown(variable)) continue;
    const Lit positive(variable, true);
    for (const Lit side : {positive, ~positive}) {
      literals.clear();
      for (const Lit meaning : formula.meanings[variable]) {
        literals.push_back(builder_.literal(side.positive() ? meaning : ~meaning));
      }
      meanings_[side.code()] = builder_.conjoin(literals);
      companions_[side.code()] = builder_.conjoin(std::span(literals).subspan(1));
    }
    agreements_[variable] =
        decision(positive, companions_[positive.code()], companions_[(~positive).code()]);
  }
}

void Trace::add_implied(std::span<const Lit> literals) {
  for (const Lit literal : literals) add(meanings_[literal.code()]);
}

void Trace::add_free(std::span<const Var> variables) {
  for (const Var variable : variables) add(agreements_[variable]);
}

NodeId Trace::close_branch(std::size_t start) {
  const NodeId node = builder_.conjoin(std::span(operands_).subspan(start));
  operands_.resize(start);
  return node;
}

NodeId Trace::decision(Lit literal, NodeId taken, NodeId other) {
  const Lit meaning = first_meaning(literal);
  if (other == kFalse) return builder_.conjoin({builder_.literal(meaning), taken});
  return meaning.positive() ? builder_.decision(meaning.var(), other, taken)
                            : builder_.decision(meaning.var(), taken, other);
}

NodeId Trace::clause(std::span<const Lit> literals) {
  NodeId some_true = kFalse;
  NodeId any_values = kTrue;
  for (auto literal = literals.rbegin(); literal != literals.rend(); ++literal) {
    some_true = decision(*literal, builder_.conjoin({companions_[literal->code()], any_values}),
                         builder_.conjoin({companions_[(~*literal).code()], some_true}));
    any_values = builder_.conjoin({agreements_[literal->var()], any_values});
  }
  return some_true;
}

Circuit Trace::finish(NodeId root, Variables variables) && {
  add(root);
  for (const Lit literal : formula_->fixed) add(builder_.literal(literal));
  const NodeId whole = close_branch(0);
  return std::move(builder_).finish(whole, std::move(variables));
}

}  // namespace tracekc::search
