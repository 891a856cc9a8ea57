#include <array>

#include "circuit/base/intern_table.hpp"
#include "circuit/io/nnf_writing.hpp"
#include "circuit/structure.hpp"

namespace tracekc {
namespace {

class D4Writer {
 public:
  D4Writer(const Circuit& circuit, Output* out)
      : circuit_(circuit),
        out_(out),
        entries_(circuit.num_nodes(), kUnreached),
        literals_(ListWriter::Of::Literals,
                  out == nullptr ? 0 : literal_codes(largest_variable(circuit))) {}

  std::uint64_t write(const Budget& budget) && {
    const NodeId root = circuit_.root();
    choose_merges();
    const std::uint32_t top = declare('o');
    if (root == kFalse) entries_[kFalse] = kIdMark + declare('f');
    for (NodeId node = kTrue + 1; node <= root; ++node) {
      if (node % 65536 == 0) budget.check();
      if (entries_[node] == kToWrite) entries_[node] = kIdMark + write_node(node);
    }
    write_arc(top, gather(arcs_[0], Lit(), root));
    return size_;
  }

 private:
  // A node's entry is the code of its literal, kIdMark plus its id, kMerged, or one of these.
  static constexpr std::uint32_t kToWrite = kMerged - 1;
  static constexpr std::uint32_t kUnreached = kMerged - 2;
  static constexpr std::uint32_t kIdMark = 1U << 28U;

  struct Arc {
    /// Their codes.
    Buffer<std::uint32_t> literals;
    std::uint32_t target = 0;
  };
  struct Uses {
    std::uint8_t parents;
    /// The arcs that its parents would save if it were literals on their arcs, and no node.
    std::uint8_t arcs;
  };
  /// An `a` node, with its part of `factors_`.
  struct Product {
    std::uint32_t id;
    std::uint32_t count;
    std::size_t first;
  };

  void choose_merges() {
    // A decision diagram is written node for node, so that it reads back as one.
    const bool merges = has_kind(circuit_, {Kind::And, Kind::DeterministicOr});
    for (NodeId node = kTrue + 1; node <= circuit_.root(); ++node) {
      if (circuit_.kind(node) == Kind::Literal) {
        entries_[node] = circuit_.literal(node).code();
      }
    }
    std::vector<Uses> uses(circuit_.num_nodes());
    uses[circuit_.root()].parents = 1;
    for (NodeId node = circuit_.root(); node > kTrue; --node) {
      if (uses[node].parents == 0 || entries_[node] != kUnreached) continue;
      targets_.clear();
      const std::uint32_t* const entries = entries_.data();
      for (const NodeId child : circuit_.children(node)) {
        if (entries[child] == kUnreached) targets_.push_back(child);
      }
      const bool is_and = circuit_.kind(node) == Kind::And;
      // With two targets, being rid of one saves the whole `a` node.
      const int saved = !is_and || targets_.size() == 1 ? 0 : (targets_.size() == 2 ? 2 : 1);
      for (const NodeId child : targets_) {
        if (uses[child].parents == kManyParents) continue;
        ++uses[child].parents;
        uses[child].arcs += saved;
      }
      const bool merged = is_conjunction(circuit_, node) && (merges || node == circuit_.root()) &&
                          (uses[node].parents == 1 ||
                           (is_and && targets_.empty() && is_cheaper_repeated(node, uses[node])));
      entries_[node] = merged ? kMerged : kToWrite;
    }
  }

  /// Counting stops here; by then the average tells.
  static constexpr std::uint8_t kManyParents = 100;

  /// Only a short run of literals can be: anything else repeats an arc for each that it saves.
  [[nodiscard]] bool is_cheaper_repeated(NodeId literals, Uses uses) const {
    const std::size_t length = circuit_.children(literals).size();
    return uses.parents * length <= length + 1 + uses.arcs;
  }

  std::uint32_t write_node(NodeId node) {
    if (is_conjunction(circuit_, node)) {
      arcs_[0].literals.clear();
      gather_conjunction(arcs_[0], node);
      return arcs_[0].literals.empty() ? arcs_[0].target : write_or(1);
    }
    const auto children = circuit_.children(node);
    const bool decides = circuit_.kind(node) == Kind::Decision;
    gather(arcs_[0], decides ? Lit(circuit_.variable(node), false) : Lit(), children[0]);
    gather(arcs_[1], decides ? Lit(circuit_.variable(node), true) : Lit(), children[1]);
    std::uint32_t id = write_or(2);
    for (const NodeId child : children.subspan(2)) {
      arcs_[0].literals.clear();
      arcs_[0].target = id;
      gather(arcs_[1], Lit(), child);
      id = write_or(2);
    }
    return id;
  }

  const Arc& gather(Arc& arc, Lit decided, NodeId child) {
    arc.literals.clear();
    if (decided != Lit()) arc.literals.push_back(decided.code());
    const std::uint32_t entry = entries_[child];
    if (entry == kMerged) {
      gather_conjunction(arc, child);
    } else if (entry < kIdMark) {
      arc.literals.push_back(entry);
      arc.target = truth();
    } else {
      arc.target = child == kTrue ? truth() : entry - kIdMark;
    }
    return arc;
  }

  void gather_conjunction(Arc& arc, NodeId conjunction) {
    targets_.clear();
    flatten(
        circuit_, conjunction, entries_, kIdMark, arc.literals, stack_,
        [&](Lit literal) { arc.literals.push_back(literal.code()); },
        [&](std::uint32_t entry) { targets_.push_back(entry - kIdMark); });
    arc.target = targets_.empty() ? truth() : (targets_.size() == 1 ? targets_[0] : product());
  }

  std::uint32_t truth() {
    if (entries_[kTrue] == kUnreached) entries_[kTrue] = kIdMark + declare('t');
    return entries_[kTrue] - kIdMark;
  }

  /// The `a` node of `targets_`. Ands that differ in their literals alone share it.
  std::uint32_t product() {
    std::ranges::sort(targets_);
    std::uint64_t hash = 0;
    for (const std::uint32_t target : targets_) hash = stirred(hash, target);
    const std::uint32_t found = product_table_.find_or_add(hash, [&](std::uint32_t at) {
      return std::ranges::equal(
          std::span(factors_.data() + products_[at].first, products_[at].count), targets_);
    });
    if (found == products_.size()) {
      products_.push_back(
          {declare('a'), static_cast<std::uint32_t>(targets_.size()), factors_.size()});
      factors_.append(targets_);
      for (const std::uint32_t target : targets_) write_arc(products_.back().id, target, {});
    }
    return products_[found].id;
  }

  std::uint32_t write_or(std::size_t arcs) {
    const std::uint32_t id = declare('o');
    for (const Arc& arc : std::span(arcs_).first(arcs)) write_arc(id, arc);
    return id;
  }

  std::uint32_t declare(char letter) {
    if (++last_id_ > kMaxNodes) throw LimitReached("the circuit has too many nodes for a d4 file");
    if (out_ != nullptr) {
      char* at = out_->reserve(2 * kNumberRoom);
      *at++ = letter;
      *at++ = ' ';
      end_line(put_number(at, last_id_));
    }
    return last_id_;
  }

  void write_arc(std::uint32_t from, const Arc& arc) { write_arc(from, arc.target, arc.literals); }

  void write_arc(std::uint32_t from, std::uint32_t to, std::span<const std::uint32_t> literals) {
    size_ += 1 + literals.size();
    if (out_ == nullptr) return;
    out_->advance_to(put_number(put_number(out_->reserve(2 * kNumberRoom), from), to));
    end_line(literals_.write(*out_, literals));
  }

  void end_line(char* at) {
    *at++ = '0';
    *at++ = '\n';
    out_->advance_to(at);
  }

  const Circuit& circuit_;
  Output* out_;
  std::uint32_t last_id_ = 0;
  std::uint64_t size_ = 0;
  std::vector<std::uint32_t> entries_;
  ListWriter literals_;
  std::array<Arc, 2> arcs_;
  Buffer<std::uint32_t> targets_;
  Buffer<NodeId> stack_;
  InternTable product_table_;
  Buffer<Product> products_;
  Buffer<std::uint32_t> factors_;
};

}  // namespace

std::uint64_t write_d4(const Circuit& circuit, Output* out, const Budget& budget) {
  return D4Writer(circuit, out).write(budget);
}

}  // namespace tracekc
