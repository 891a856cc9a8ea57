#include "compiler/search/trace.hpp"

#include <algorithm>

namespace tracekc::search {

Trace::Trace(const simplify::WorkingFormula& formula, bool share_cubes)
    : formula_(&formula),
      share_cubes_(share_cubes),
      meanings_(literal_codes(formula.variables), kTrue),
      companions_(literal_codes(formula.variables), kTrue),
      agreements_(formula.variables + 1, kTrue),
      gathered_(literal_codes(formula.variables) / 64 + 1) {
  // Literal nodes in the input's order make the lists in a file sorted, and so quick to read.
  std::vector<Var> inputs;
  for (Var variable = 1; variable <= formula.variables; ++variable) {
    for (const Lit meaning : formula.meanings[variable]) inputs.push_back(meaning.var());
  }
  std::ranges::sort(inputs);
  for (const Var input : inputs) {
    for (const bool sign : {true, false}) builder_.literal(Lit(input, sign));
  }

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

// Branches imply the same few runs of literals over and over. Cut at fixed places, one for each
// word of variables, the runs become nodes that the branches share.
void Trace::add_implied(std::span<const Lit> literals) {
  if (literals.size() < 4 || !share_cubes_) {
    for (const Lit literal : literals) add(meanings_[literal.code()]);
    return;
  }
  for (const Lit literal : literals) {
    Bits& bits = gathered_[literal.code() / 64];
    if (bits == 0) gathered_words_.push_back(literal.code() / 64);
    bits |= bit_of(literal.code());
  }
  const std::size_t start = open_branch();
  for (const std::uint32_t word : gathered_words_)
    add(cube(word, std::exchange(gathered_[word], 0)));
  gathered_words_.clear();
  add(close_branch(start));
}

NodeId Trace::cube(std::uint32_t word, Bits codes) {
  if (std::has_single_bit(codes)) return meanings_[lowest_item(word, codes)];
  Cube& recent =
      recent_cubes_[((codes + word) * 0x9E3779B97F4A7C15ULL >> 40U) % recent_cubes_.size()];
  if (recent.codes != codes || recent.word != word) {
    const std::size_t start = open_branch();
    each_item(word, codes, [&](std::uint32_t code) { add(meanings_[code]); });
    recent = {codes, word, close_branch(start)};
  }
  return recent.node;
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
  if (taken == kFalse) return builder_.conjoin({builder_.literal(~meaning), other});
  return meaning.positive() ? builder_.decision(meaning.var(), other, taken)
                            : builder_.decision(meaning.var(), taken, other);
}

NodeId Trace::clause(std::span<const Lit> literals) {
  NodeId some_true = kFalse;
  NodeId any_values = kTrue;
  for (std::size_t left = literals.size(); left > 0; --left) {
    const Lit literal = literals[left - 1];
    some_true = decision(literal, builder_.conjoin({companions_[literal.code()], any_values}),
                         builder_.conjoin({companions_[(~literal).code()], some_true}));
    any_values = builder_.conjoin({agreements_[literal.var()], any_values});
  }
  return some_true;
}

Circuit Trace::finish(NodeId root, Variables variables) && {
  add(root);
  for (const Lit literal : formula_->fixed) add(builder_.literal(literal));
  if (std::vector<Var> dropped = formula_->dropped; !dropped.empty()) {
    std::ranges::sort(dropped);
    const std::vector<Var> scope = variables.scope();
    std::ranges::set_difference(scope, dropped, std::back_inserter(variables.shown.emplace()));
  }
  const NodeId whole = close_branch(0);
  return std::move(builder_).finish(whole, std::move(variables));
}

}  // namespace tracekc::search
