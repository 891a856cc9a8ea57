#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <limits>
#include <vector>

#include "circuit/io/decision_finder.hpp"
#include "circuit/io/raw_circuit.hpp"
#include "circuit/structure.hpp"

namespace tracekc {
namespace {

using Operand = RawCircuit::Operand;

/// The literal that an operand is, or that its And lists first; otherwise no literal.
Lit leading_literal(const RawCircuit& raw, Operand operand) {
  if (!RawCircuit::is_literal(operand) && raw.gates[operand].kind == Kind::And) {
    operand = raw.operands[raw.gates[operand].first];
  }
  return RawCircuit::is_literal(operand) ? RawCircuit::literal(operand) : Lit();
}

bool is_plain_decision(const RawCircuit& raw, std::span<const Operand> operands) {
  return operands.size() == 2 &&
         leading_literal(raw, operands[0]) == ~leading_literal(raw, operands[1]);
}

/// Whether the .nnf spells out a decision diagram: each AND is a literal and one thing more.
bool is_spelt_out_diagram(const RawCircuit& raw) {
  for (Operand gate = kTrue + 1; gate < raw.gates.size(); ++gate) {
    const auto operands = raw.operands_of(gate);
    if (operands.size() == 1) continue;
    const bool fits = raw.gates[gate].kind == Kind::And
                          ? operands.size() == 2 && RawCircuit::is_literal(operands[0])
                          : is_plain_decision(raw, operands);
    if (!fits) return false;
  }
  return true;
}

/// An .nnf's And is built only once something needs it whole: most are a branch of one decision,
/// which needs them without their literal.
class Assembler {
 public:
  Assembler(const RawCircuit& raw, bool is_nnf)
      : raw_(raw),
        is_nnf_(is_nnf),
        is_diagram_(is_nnf && is_spelt_out_diagram(raw)),
        built_(raw.gates.size(), {kNotBuilt, kNotBuilt}),
        finder_(builder_, raw.variables.count, 32 * raw.operands.size() + 10'000'000) {
    built_[kFalse].whole = kFalse;
    built_[kTrue].whole = kTrue;
  }

  Circuit run(const Budget& budget) {
    builder_.reserve(raw_.gates.size(), raw_.operands.size());
    build_literals();
    for (Operand gate = kTrue + 1; gate < raw_.gates.size(); ++gate) {
      if (gate % 16384 == 0) budget.check();
      if (!is_nnf_ || raw_.gates[gate].kind != Kind::And) {
        built_[gate].whole = build_gate(gate);
        continue;
      }
      // Building the Ands below now keeps the demand from recursing.
      for (const Operand operand : raw_.operands_of(gate)) {
        if (!RawCircuit::is_literal(operand)) whole(operand);
      }
    }
    const NodeId root = whole(raw_.root);
    built_ = {};
    return std::move(builder_).finish(root, {});
  }

  /// An OR that claims to be a decision and is none, or kFalse.
  [[nodiscard]] Operand false_claim() const { return false_claim_; }

 private:
  static constexpr NodeId kNotBuilt = std::numeric_limits<NodeId>::max();
  struct Built {
    NodeId whole;
    /// Of an And, without its first operand.
    NodeId rest;
  };

  // In the order of their variables, in which most files list them, so that Ands come sorted.
  void build_literals() {
    // A gate counts as the code 0.
    const auto code_of = [](Operand operand) {
      return RawCircuit::is_literal(operand) ? operand - RawCircuit::kLiteral : 0;
    };
    // A file that is long for its variables has most of them, and `finish` drops the rest.
    std::uint32_t largest = 2 * raw_.variables.count;
    const bool all = largest < raw_.operands.size() / 8;
    if (!all) {
      largest = code_of(raw_.root);
      for (const Operand operand : raw_.operands) largest = std::max(largest, code_of(operand));
    }
    literals_.resize(literal_codes(largest / 2), kFalse);
    if (!all) {
      for (const Operand operand : raw_.operands) literals_[code_of(operand)] = kTrue;
      literals_[code_of(raw_.root)] = kTrue;
    }
    for (std::uint32_t code = 2; code < literals_.size(); code += 2) {
      if (!all && literals_[code] == kFalse && literals_[code + 1] == kFalse) continue;
      literals_[code] = builder_.literal(Lit::from_code(code));
      literals_[code + 1] = builder_.literal(Lit::from_code(code + 1));
    }
    first_gate_ = builder_.num_nodes();
    present_.resize(first_gate_ / 64 + 1);
  }

  /// The builder would sort the children itself, but a bitmap sorts long runs of literals faster.
  NodeId conjoin(std::span<const Operand> operands) {
    Buffer<NodeId>& nodes = conjuncts_[0];
    ready(operands, nodes);
    if (nodes.size() < 8 || present_.size() > 16 * nodes.size() || std::ranges::is_sorted(nodes)) {
      return builder_.conjoin(nodes);
    }
    std::uint64_t* const present = present_.data();
    const NodeId first_gate = first_gate_;
    NodeId* rest = nodes.end();
    for (std::size_t at = nodes.size(); at-- > 0;) {
      const NodeId node = nodes[at];
      const std::uint64_t bit = std::uint64_t{1} << (node % 64);
      if (node < first_gate && (present[node / 64] & bit) == 0) {
        present[node / 64] |= bit;
      } else {
        *--rest = node;
      }
    }
    std::sort(rest, nodes.end());
    NodeId* to = nodes.begin();
    for (NodeId word = 0; to != rest; ++word) {
      for (auto bits = std::exchange(present[word], 0); bits != 0; bits &= bits - 1) {
        *to++ = 64 * word + std::countr_zero(bits);
      }
    }
    return builder_.conjoin(nodes);
  }

  [[nodiscard]] NodeId ready(Operand operand) const {
    return RawCircuit::is_literal(operand) ? literals_[operand - RawCircuit::kLiteral]
                                           : built_[operand].whole;
  }

  std::span<const NodeId> ready(std::span<const Operand> operands, Buffer<NodeId>& nodes) {
    nodes.resize(operands.size());
    std::ranges::transform(operands, nodes.begin(),
                           [literals = literals_.data(), built = built_.data()](Operand operand) {
                             return RawCircuit::is_literal(operand)
                                        ? literals[operand - RawCircuit::kLiteral]
                                        : built[operand].whole;
                           });
    return nodes;
  }

  NodeId whole(Operand operand) {
    if (RawCircuit::is_literal(operand) || built_[operand].whole != kNotBuilt) {
      return ready(operand);
    }
    const auto operands = raw_.operands_of(operand);
    if (is_diagram_ && operands.size() == 2) {
      return built_[operand].whole =
                 decide(RawCircuit::literal(operands[0]), ready(operands[1]), kFalse);
    }
    return built_[operand].whole = conjoin(operands);
  }

  NodeId without_leading_literal(Operand operand) {
    if (RawCircuit::is_literal(operand)) return kTrue;
    NodeId& rest = built_[operand].rest;
    if (rest == kNotBuilt) {
      rest = conjoin(raw_.operands_of(operand).subspan(1));
    }
    return rest;
  }

  NodeId decide(Lit literal, NodeId holds, NodeId fails) {
    if (!literal.positive()) std::swap(holds, fails);
    return builder_.smooth_decision(literal.var(), fails, holds);
  }

  NodeId build_gate(Operand gate) {
    const Kind kind = raw_.gates[gate].kind;
    const auto operands = raw_.operands_of(gate);
    if (is_nnf_) return build_or(gate);
    children_.clear();
    for (const Operand operand : operands) children_.push_back(whole(operand));
    switch (kind) {
      case Kind::Decision:
        return builder_.smooth_decision(raw_.gates[gate].variable, children_[0], children_[1]);
      case Kind::And: return builder_.conjoin(children_);
      case Kind::IndependentOr: return builder_.independent_or(children_);
      case Kind::Xor: return builder_.exclusive_or(children_[0], children_[1]);
      case Kind::Equiv: return builder_.equivalence(children_[0], children_[1]);
      case Kind::Not: return builder_.negation(children_[0]);
      default: return builder_.deterministic_or(children_);
    }
  }

  NodeId build_or(Operand gate) {
    branches_.clear();
    for (const Operand operand : raw_.operands_of(gate)) {
      if (ready(operand) != kFalse) branches_.push_back(operand);
    }
    if (is_plain_decision(raw_, branches_)) {
      const NodeId holds = without_leading_literal(branches_[0]);
      const NodeId fails = without_leading_literal(branches_[1]);
      return decide(leading_literal(raw_, branches_[0]), holds, fails);
    }
    if (branches_.size() == 2 && !finder_.exhausted()) {
      if (const auto decision = finder_.decide(conjuncts_of(0), conjuncts_of(1))) return *decision;
    }
    children_.clear();
    for (const Operand branch : branches_) children_.push_back(whole(branch));
    std::ranges::sort(children_);
    children_.erase(std::unique(children_.begin(), children_.end()), children_.end());
    std::erase(children_, kFalse);
    const Var claimed = raw_.gates[gate].variable;
    if (claimed != 0 && children_.size() == 2 && false_claim_ == kFalse &&
        finder_.agree_on(claimed, children_[0], children_[1])) {
      false_claim_ = gate;
    }
    return builder_.deterministic_or(children_);
  }

  std::span<const NodeId> conjuncts_of(std::size_t side) {
    const Operand branch = branches_[side];
    const bool is_and = !RawCircuit::is_literal(branch) && raw_.gates[branch].kind == Kind::And;
    return ready(is_and ? raw_.operands_of(branch) : std::span(&branch, 1), conjuncts_[side]);
  }

  const RawCircuit& raw_;
  bool is_nnf_;
  bool is_diagram_;
  CircuitBuilder builder_;
  std::vector<Built> built_;
  /// By code. They are the nodes below `first_gate_`.
  std::vector<NodeId> literals_;
  NodeId first_gate_ = 0;
  /// A bit for each of those nodes, clear between uses.
  std::vector<std::uint64_t> present_;
  DecisionFinder finder_;
  Operand false_claim_ = kFalse;
  std::array<Buffer<NodeId>, 2> conjuncts_;
  std::vector<Operand> branches_;
  std::vector<NodeId> children_;
};

/// The first reachable gate in which `variable` occurs twice.
const RawCircuit::Gate& gate_that_repeats(const RawCircuit& raw, Var variable) {
  std::vector<bool> reached(raw.gates.size());
  reached[raw.root] = true;
  for (Operand gate = raw.root; gate > kTrue; --gate) {
    if (!reached[gate]) continue;
    for (const Operand operand : raw.operands_of(gate)) {
      if (!RawCircuit::is_literal(operand)) reached[operand] = true;
    }
  }
  std::vector<bool> mentions(raw.gates.size());
  for (Operand gate = kTrue + 1; gate < raw.root; ++gate) {
    const Kind kind = raw.gates[gate].kind;
    auto count = std::ranges::count_if(raw.operands_of(gate), [&](Operand operand) -> bool {
      if (!RawCircuit::is_literal(operand)) return mentions[operand];
      return RawCircuit::literal(operand).var() == variable;
    });
    if (kind == Kind::Decision || kind == Kind::DeterministicOr) count = count > 0 ? 1 : 0;
    if (kind == Kind::Decision && raw.gates[gate].variable == variable) ++count;
    if (count > 1 && reached[gate]) return raw.gates[gate];
    mentions[gate] = count > 0;
  }
  return raw.gates[raw.root];
}

}  // namespace

Circuit assemble(RawCircuit raw, bool is_nnf, const std::string& file, const ReadOptions& options) {
  Operand false_claim = kFalse;
  Circuit circuit;
  {
    Assembler assembler(raw, is_nnf);
    circuit = assembler.run(options.budget);
    false_claim = assembler.false_claim();
  }
  circuit = std::move(circuit).with_variables(std::move(raw.variables));
  if (!options.check) return circuit;
  if (const auto overlap = find_overlap(circuit, options.budget)) {
    const RawCircuit::Gate& gate = gate_that_repeats(raw, overlap->variable);
    throw InputError(file, gate.line, not_decomposable(gate.label, overlap->variable));
  }
  if (false_claim != kFalse) {
    const RawCircuit::Gate& gate = raw.gates[false_claim];
    throw InputError(
        file, gate.line,
        fmt::format("node {} is marked as a decision on variable {}, but its children do not "
                    "disagree on it, so it may not be deterministic; compile the formula again, "
                    "or take the file on trust with --no-check",
                    gate.label, gate.variable));
  }
  return circuit;
}

}  // namespace tracekc
