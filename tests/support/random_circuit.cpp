#include "tests/support/random_circuit.hpp"

#include <array>

#include "circuit/builder.hpp"

namespace tracekc::test {
namespace {

class GateMaker {
 public:
  GateMaker(Random& random, Var variables) : random_(random), variables_(variables) {
    for (std::uint32_t code = 2; code < literal_codes(variables); ++code) {
      parts_.push_back({builder_.literal(Lit::from_code(code)), 1ULL << (code / 2 - 1)});
    }
  }

  void add(Kind kind) {
    used_ = 0;
    const NodeId node = make(kind);
    if (node > kTrue) parts_.push_back({node, used_});
  }

  Circuit finish() && {
    const bool odd_root = between(random_, 0, 15) == 0;
    const auto index = between(random_, 0, odd_root ? parts_.size() - 1 : 1);
    return std::move(builder_).finish(parts_[parts_.size() - 1 - index].node, {variables_});
  }

 private:
  struct Part {
    NodeId node;
    std::uint64_t variables;
  };

  /// A part without the variables of `taken`; recent ones are likelier.
  NodeId pick(std::uint64_t taken) {
    for (std::uint32_t attempt = 0; attempt < 12; ++attempt) {
      const std::uint32_t reach = std::min<std::size_t>(4 + 8 * attempt, parts_.size() - 1);
      const Part part = parts_[parts_.size() - 1 - between(random_, 0, reach)];
      if ((part.variables & taken) != 0) continue;
      used_ |= part.variables;
      return part.node;
    }
    return between(random_, 0, 3) == 0 ? kFalse : kTrue;
  }

  NodeId make(Kind kind) {
    const Lit x(between(random_, 1, variables_), true);
    const Lit y(x.var() % variables_ + 1, true);
    if (kind == Kind::DeterministicOr && x != y) {
      const std::uint64_t taken = used_ = 1ULL << (x.var() - 1) | 1ULL << (y.var() - 1);
      const NodeId not_x = builder_.literal(~x);
      return builder_.deterministic_or(
          std::array{builder_.conjoin({builder_.literal(x), pick(taken)}),
                     builder_.conjoin({not_x, builder_.literal(y), pick(taken)}),
                     builder_.conjoin({not_x, builder_.literal(~y), pick(taken)})});
    }
    if (kind == Kind::Decision || kind == Kind::DeterministicOr) {
      const std::uint64_t taken = used_ = 1ULL << (x.var() - 1);
      const NodeId low = between(random_, 0, 7) == 0 ? kFalse : pick(taken);
      return builder_.smooth_decision(x.var(), low, pick(taken));
    }
    std::vector children{pick(0)};
    if (kind == Kind::Not) return builder_.negation(children[0]);
    children.push_back(pick(used_));
    if (kind == Kind::Xor) return builder_.exclusive_or(children[0], children[1]);
    if (kind == Kind::Equiv) return builder_.equivalence(children[0], children[1]);
    while (between(random_, 0, 2) == 0) children.push_back(pick(used_));
    return kind == Kind::And ? builder_.conjoin(children) : builder_.independent_or(children);
  }

  Random& random_;
  Var variables_;
  CircuitBuilder builder_;
  std::vector<Part> parts_{{kFalse, 0}, {kTrue, 0}};
  std::uint64_t used_ = 0;
};

}  // namespace

Circuit random_gates(Random& random, Var variables, const std::vector<Kind>& kinds) {
  GateMaker maker(random, variables);
  for (std::uint32_t left = between(random, 1, 8 * variables); left > 0; --left) {
    maker.add(kinds[between(random, 0, kinds.size() - 1)]);
  }
  return std::move(maker).finish();
}

Circuit random_of_any_class(Random& random, int round) {
  using enum Kind;
  const std::array<std::vector<Kind>, 4> kinds{{{Decision},
                                                {Decision, And},
                                                {Decision, And, DeterministicOr},
                                                {Decision, And, IndependentOr, Xor, Equiv, Not}}};
  return random_gates(random, between(random, 1, 9), kinds[round % 4]);
}

Circuit clause_circuit(Var length) {
  CircuitBuilder builder;
  NodeId rest = kFalse;
  for (Var variable = length; variable > 0; --variable) {
    rest = builder.decision(variable, rest, kTrue);
  }
  return std::move(builder).finish(rest, {length});
}

}  // namespace tracekc::test
