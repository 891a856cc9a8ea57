#include <array>

#include "circuit/io/nnf_writing.hpp"
#include "circuit/structure.hpp"

namespace tracekc {
namespace {

/// The header needs the exact totals, so the lines are gone through twice: to count, and to write.
class C2dWriter {
 public:
  C2dWriter(const Circuit& circuit, const Budget& budget)
      : circuit_(circuit),
        budget_(budget),
        uses_(circuit.num_nodes(), kUnused),
        line_of_(circuit.num_nodes()),
        line_of_literal_(literal_codes(largest_variable(circuit)), kMerged),
        numbers_(ListWriter::Of::Numbers, line_of_literal_.size()) {
    find_uses();
  }

  void write(Output& out) {
    write_lines();
    out << "nnf " << lines_ << ' ' << edges_ << ' ' << circuit_.variables().count << '\n';
    out_ = &out;
    write_lines();
  }

 private:
  // How a node is used: by one conjunction, by branches for one literal (its code), or otherwise.
  // In the first two cases a conjunction needs no line of its own.
  static constexpr std::uint32_t kUnused = 0;
  static constexpr std::uint32_t kByOneConjunction = 1;
  static constexpr std::uint32_t kOnItsOwn = kMerged;

  /// The last AND of a literal and a node that was written.
  struct Branch {
    Lit literal;
    std::uint32_t line;
  };

  void find_uses() {
    // A decision diagram is written node for node, so that it reads back as one.
    const bool merges = has_kind(circuit_, {Kind::And, Kind::DeterministicOr});
    const auto use = [merges, uses = uses_.data()](NodeId child, std::uint32_t how) {
      if (uses[child] == kOnItsOwn) return;
      const bool same = uses[child] == kUnused || (uses[child] == how && how > kByOneConjunction);
      uses[child] = merges && same ? how : kOnItsOwn;
    };
    uses_[circuit_.root()] = kOnItsOwn;
    for (NodeId node = circuit_.root(); node > kTrue; --node) {
      if (uses_[node] == kUnused) continue;
      const Kind kind = circuit_.kind(node);
      const bool conjunction = is_conjunction(circuit_, node);
      if (conjunction && uses_[node] != kOnItsOwn) line_of_[node] = kMerged;
      if (kind == Kind::Literal) line_of_literal_[circuit_.literal(node).code()] = 0;
      if (kind != Kind::Decision) {
        const std::uint32_t how = conjunction ? kByOneConjunction : kOnItsOwn;
        for (const NodeId child : circuit_.children(node)) use(child, how);
        continue;
      }
      for (const bool value : {false, true}) {
        const NodeId child = circuit_.children(node)[value ? 1 : 0];
        const std::uint32_t code = Lit(circuit_.variable(node), value).code();
        if (child != kFalse) line_of_literal_[code] = 0;
        use(child, conjunction ? kByOneConjunction : code);
      }
    }
  }

  void write_lines() {
    lines_ = 0;
    edges_ = 0;
    last_branch_.assign(circuit_.num_nodes(), {});
    write_literals();
    for (NodeId node = kTrue + 1; node <= circuit_.root(); ++node) {
      if (node % 65536 == 0) budget_.check();
      if (uses_[node] != kUnused && line_of_[node] != kMerged) line_of_[node] = write_node(node);
    }
    if (circuit_.kind(circuit_.root()) == Kind::Literal) write_gate('A', 0, std::array{0U});
  }

  // They come first, where their numbers are shortest.
  void write_literals() {
    for (std::uint32_t code = 2; code < line_of_literal_.size(); ++code) {
      if (line_of_literal_[code] == kMerged) continue;
      line_of_literal_[code] = lines_++;
      if (out_ != nullptr) *out_ << "L " << Lit::from_code(code).dimacs() << '\n';
    }
  }

  std::uint32_t write_node(NodeId node) {
    if (circuit_.kind(node) == Kind::Literal) {
      return line_of_literal_[circuit_.literal(node).code()];
    }
    operands_.clear();
    if (is_conjunction(circuit_, node)) {
      gather(node);
      return write_gate('A', 0, operands_);
    }
    if (circuit_.kind(node) == Kind::DeterministicOr) {
      for (const NodeId child : circuit_.children(node)) operands_.push_back(line_of_[child]);
      return write_gate('O', 0, operands_);
    }
    const Lit literal(circuit_.variable(node), true);
    const std::array branches{write_branch(literal, circuit_.high(node)),
                              write_branch(~literal, circuit_.low(node))};
    return write_gate('O', literal.var(), branches);
  }

  std::uint32_t write_branch(Lit literal, NodeId child) {
    if (child == kTrue) return line_of_literal_[literal.code()];
    Branch& last = last_branch_[child];
    if (last.literal == literal) return last.line;
    operands_.clear();
    operands_.push_back(line_of_literal_[literal.code()]);
    if (line_of_[child] == kMerged) {
      gather(child);
    } else {
      operands_.push_back(line_of_[child]);
    }
    last = {literal, write_gate('A', 0, operands_)};
    return last.line;
  }

  void gather(NodeId conjunction) {
    flatten(
        circuit_, conjunction, line_of_, kMerged, operands_, stack_,
        [&](Lit literal) { operands_.push_back(line_of_literal_[literal.code()]); },
        [](std::uint32_t /*line*/) {});
  }

  std::uint32_t write_gate(char letter, Var variable, std::span<const std::uint32_t> operands) {
    edges_ += operands.size();
    if (out_ != nullptr) {
      char* at = out_->reserve(3 * kNumberRoom);
      *at++ = letter;
      *at++ = ' ';
      if (letter == 'O') at = put_number(at, variable);
      out_->advance_to(put_number(at, static_cast<std::uint32_t>(operands.size())));
      numbers_.end_line(*out_, operands);
    } else if (lines_ == kMerged - 1) {
      throw LimitReached("the circuit has too many nodes for a c2d file");
    }
    return lines_++;
  }

  const Circuit& circuit_;
  const Budget& budget_;
  Output* out_ = nullptr;
  std::uint32_t lines_ = 0;
  std::uint64_t edges_ = 0;
  std::vector<std::uint32_t> uses_;
  std::vector<std::uint32_t> line_of_;
  /// By code; kMerged where the file has no such literal.
  std::vector<std::uint32_t> line_of_literal_;
  ListWriter numbers_;
  std::vector<Branch> last_branch_;
  Buffer<std::uint32_t> operands_;
  Buffer<NodeId> stack_;
};

}  // namespace

void write_c2d(const Circuit& circuit, Output& out, const Budget& budget) {
  if (circuit.root() > kTrue) {
    C2dWriter(circuit, budget).write(out);
  } else {
    out << "nnf 1 0 " << circuit.variables().count
        << (circuit.root() == kTrue ? "\nA 0\n" : "\nO 0 0\n");
  }
}

}  // namespace tracekc
