#include "circuit/base/intern_table.hpp"
#include "circuit/io/nnf_writing.hpp"
#include "circuit/io/piecewise.hpp"
#include "circuit/structure.hpp"

namespace tracekc {
namespace {

// A node's entry is the code of its literal, kMerged, kUnreached, or kNodeMark plus the node where
// the file has a node for it.
constexpr std::uint32_t kUnreached = kMerged - 1;
constexpr std::uint32_t kNodeMark = 1U << 28U;

/// Which conjunctions become literals on the arcs of their parents.
class D4Merges {
 public:
  explicit D4Merges(const Circuit& circuit)
      : circuit_(circuit), entries_(circuit.num_nodes(), kUnreached) {
    choose_merges();
    entries_[kFalse] = kNodeMark + kFalse;
  }

  [[nodiscard]] std::span<const std::uint32_t> entries() const { return entries_; }

 private:
  struct Uses {
    std::uint8_t parents;
    /// The arcs that its parents would save if it were literals on their arcs, and no node.
    std::uint8_t arcs;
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
      entries_[node] = merged ? kMerged : kNodeMark + node;
    }
  }

  /// Counting stops here; by then the average tells.
  static constexpr std::uint8_t kManyParents = 100;

  /// Only a short run of literals can be: anything else repeats an arc for each that it saves.
  [[nodiscard]] bool is_cheaper_repeated(NodeId literals, Uses uses) const {
    const std::size_t length = circuit_.children(literals).size();
    return uses.parents * length <= length + 1 + uses.arcs;
  }

  const Circuit& circuit_;
  Buffer<std::uint32_t> entries_;
  Buffer<NodeId> targets_;
};

/// The ids of the file's nodes. They are given out in order, so by one range at a time.
struct D4Ids {
  /// An `a` node, with its part of `factors`.
  struct Product {
    std::uint32_t id;
    std::uint32_t count;
    std::size_t first;
  };

  /// By node; 0 before it has one.
  Buffer<std::uint32_t> of_node;
  std::uint32_t last = 0;
  std::uint64_t size = 0;
  InternTable product_table = {};
  Buffer<Product> products = {};
  Buffer<NodeId> factors = {};
};

/// Writes one range after another, in three steps: it gathers the arcs, numbers the nodes in its
/// turn, and prints.
class D4Lines {
 public:
  D4Lines(const Circuit& circuit, std::span<const std::uint32_t> entries, D4Ids& ids,
          const ListWriter* printer)
      : circuit_(circuit), entries_(entries), ids_(ids), printer_(printer) {}

  void operator()(NodeRange range, Output& out, detail::Turns& turns) {
    gather(range);
    turns.take(range.number, [&] { number(range); });
    if (printer_ != nullptr) print(out);
  }

 private:
  /// Where an arc's share of `literals_` and of `targets_` ends.
  struct ArcEnd {
    std::size_t literals;
    std::size_t targets;
    /// Of its targets, if there are several.
    std::uint64_t hash;
  };
  struct Arc {
    std::uint32_t to;
    std::span<const std::uint32_t> literals = {};
  };
  /// An arc or, with a letter, the declaration of `from`.
  struct Line {
    std::uint32_t from;
    char letter;
    Arc arc;
  };

  void gather(NodeRange range) {
    nodes_.clear();
    literals_.clear();
    targets_.clear();
    arcs_.clear();
    arcs_.push_back({});
    for (NodeId node = std::max(range.first, kTrue + 1); node < range.end; ++node) {
      if (entries_[node] != kNodeMark + node) continue;
      nodes_.push_back(node);
      if (is_conjunction(circuit_, node)) {
        gather_conjunction(node);
        end_arc();
      } else if (circuit_.kind(node) == Kind::Decision) {
        for (const bool value : {false, true}) {
          literals_.push_back(Lit(circuit_.variable(node), value).code());
          gather_arc(circuit_.children(node)[value ? 1 : 0]);
        }
      } else {
        for (const NodeId child : circuit_.children(node)) gather_arc(child);
      }
    }
    if (range.end > circuit_.root()) gather_arc(circuit_.root());
  }

  void gather_arc(NodeId child) {
    const std::uint32_t entry = entries_[child];
    if (entry == kMerged) {
      gather_conjunction(child);
    } else if (entry < kNodeMark) {
      literals_.push_back(entry);
    } else if (child != kTrue) {
      targets_.push_back(child);
    }
    end_arc();
  }

  void gather_conjunction(NodeId conjunction) {
    flatten(
        circuit_, conjunction, entries_, kNodeMark, literals_, stack_,
        [&](Lit literal) { literals_.push_back(literal.code()); },
        [&](std::uint32_t entry) { targets_.push_back(entry - kNodeMark); });
  }

  void end_arc() {
    const std::span targets(targets_.data() + arcs_.back().targets, targets_.end());
    std::uint64_t hash = 0;
    if (targets.size() > 1) {
      if (!std::ranges::is_sorted(targets)) std::ranges::sort(targets);
      for (const NodeId target : targets) hash = stirred(hash, target);
    }
    arcs_.push_back({literals_.size(), targets_.size(), hash});
  }

  void number(NodeRange range) {
    constexpr std::uint32_t kTop = 1;
    lines_.clear();
    next_arc_ = 0;
    if (range.number == 0) declare('o');
    if (circuit_.root() == kFalse) ids_.of_node[kFalse] = declare('f');
    for (const NodeId node : nodes_) {
      Arc arc = next_arc();
      if (!is_conjunction(circuit_, node)) {
        for (std::size_t left = circuit_.children(node).size(); left > 1; --left) {
          arc = {add_or({arc, next_arc()})};
        }
      }
      ids_.of_node[node] = arc.literals.empty() ? arc.to : add_or({arc});
    }
    if (range.end > circuit_.root()) add_arc(kTop, next_arc());
  }

  Arc next_arc() {
    constexpr std::size_t kLookAhead = 8;
    const ArcEnd from = arcs_[next_arc_];
    const ArcEnd to = arcs_[++next_arc_];
    if (next_arc_ + kLookAhead < arcs_.size()) {
      const ArcEnd* const ahead = &arcs_[next_arc_ + kLookAhead];
      ids_.product_table.prefetch(ahead->hash);
      for (std::size_t at = ahead[-1].targets; at < ahead->targets; ++at) {
        __builtin_prefetch(&ids_.of_node[targets_[at]]);
      }
    }
    const std::span targets(targets_.data() + from.targets, targets_.data() + to.targets);
    return {targets.size() > 1 ? product(targets, to.hash)
                               : (targets.empty() ? truth() : ids_.of_node[targets[0]]),
            {literals_.data() + from.literals, literals_.data() + to.literals}};
  }

  std::uint32_t truth() {
    if (ids_.of_node[kTrue] == 0) ids_.of_node[kTrue] = declare('t');
    return ids_.of_node[kTrue];
  }

  /// The `a` node of `factors`. Ands that differ in their literals alone share it.
  std::uint32_t product(std::span<const NodeId> factors, std::uint64_t hash) {
    Buffer<D4Ids::Product>& products = ids_.products;
    const std::uint32_t found = ids_.product_table.find_or_add(hash, [&](std::uint32_t at) {
      return std::ranges::equal(std::span(&ids_.factors[products[at].first], products[at].count),
                                factors, std::equal_to());
    });
    if (found == products.size()) {
      const std::uint32_t id = declare('a');
      products.push_back({id, static_cast<std::uint32_t>(factors.size()), ids_.factors.size()});
      ids_.factors.append(factors);
      for (const NodeId factor : factors) add_arc(id, {ids_.of_node[factor]});
    }
    return products[found].id;
  }

  std::uint32_t add_or(std::initializer_list<Arc> arcs) {
    const std::uint32_t id = declare('o');
    for (const Arc& arc : arcs) add_arc(id, arc);
    return id;
  }

  std::uint32_t declare(char letter) {
    if (++ids_.last > kMaxNodes) throw LimitReached("the circuit has too many nodes for a d4 file");
    lines_.push_back({ids_.last, letter, {}});
    return ids_.last;
  }

  void add_arc(std::uint32_t from, Arc arc) {
    ids_.size += 1 + arc.literals.size();
    lines_.push_back({from, 0, arc});
  }

  void print(Output& out) const {
    for (const Line& line : lines_) {
      char* at = out.reserve(2 * kNumberRoom);
      if (line.letter != 0) {
        *at++ = line.letter;
        *at++ = ' ';
        at = put_number(at, line.from);
      } else {
        out.advance_to(put_number(put_number(at, line.from), line.arc.to));
        at = printer_->write(out, line.arc.literals);
      }
      *at++ = '0';
      *at++ = '\n';
      out.advance_to(at);
    }
  }

  const Circuit& circuit_;
  std::span<const std::uint32_t> entries_;
  D4Ids& ids_;
  /// None where the lines are only counted.
  const ListWriter* printer_;

  Buffer<NodeId> nodes_;
  /// Their codes.
  Buffer<std::uint32_t> literals_;
  Buffer<NodeId> targets_;
  Buffer<ArcEnd> arcs_;
  std::size_t next_arc_ = 0;
  Buffer<Line> lines_;
  Buffer<NodeId> stack_;
};

}  // namespace

std::uint64_t write_d4(const Circuit& circuit, Output* out, const WriteOptions& options) {
  const D4Merges merges(circuit);
  const ListWriter printer(ListWriter::Of::Literals,
                           out == nullptr ? 0 : literal_codes(largest_variable(circuit)));
  D4Ids ids{{circuit.num_nodes(), 0}};
  Output nowhere([](std::string_view /*text*/) {});
  write_piecewise(circuit, out != nullptr ? *out : nowhere, options, [&] {
    return D4Lines(circuit, merges.entries(), ids, out != nullptr ? &printer : nullptr);
  });
  return ids.size;
}

}  // namespace tracekc
