#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <limits>
#include <unordered_map>
#include <vector>

#include "circuit/io/number_runs.hpp"
#include "circuit/io/raw_circuit.hpp"

namespace tracekc {
namespace {

/// Nodes and arcs may come in any order, so all are read before they are sorted children first.
class D4Parser {
 public:
  D4Parser(const Source& source, const ReadOptions& options)
      : source_(source),
        options_(options),
        scanner_(source),
        most_variables_(options.variables ? options.variables->count : kMaxVariables) {}

  RawCircuit parse() && {
    while (skip_comments(scanner_)) {
      if (scanner_.line() % 65536 == 0) options_.budget.check();
      if (scanner_.peek() <= '9') {
        read_arc();
      } else {
        read_declaration();
      }
      if (!scanner_.at_line_end()) scanner_.expected("the end of the line after 0");
    }
    raw_.root = sort_from(find_root());
    raw_.variables.count = largest_;
    if (!options_.variables) {
      options_.diagnostics.note(fmt::format(
          "{}: a d4 file does not say how many variables there are; taking the largest in it, {} "
          "(see --vars and --source)",
          source_.name(), largest_));
    }
    return std::move(raw_);
  }

 private:
  static constexpr std::uint32_t kNone = std::numeric_limits<std::uint32_t>::max();
  static constexpr RawCircuit::Operand kOnPath = kNone - 1;

  struct Node {
    /// Literal until it is declared.
    Kind kind;
    bool has_parent;
    std::uint32_t id;
    std::uint32_t line;
    std::uint32_t last_arc;
    /// kNone before it is sorted.
    RawCircuit::Operand operand;
  };
  struct Arc {
    /// Its literals in the operands, after which one place is kept for the target.
    std::uint32_t first;
    std::uint32_t count;
    std::uint32_t target;
    std::uint32_t earlier_arc;
    std::uint32_t line;
  };

  [[nodiscard]] std::uint32_t line() const { return static_cast<std::uint32_t>(scanner_.line()); }

  std::uint32_t read_node() {
    const std::int64_t id = scanner_.integer("the number of a node");
    const auto slot = static_cast<std::size_t>(id);
    if (slot < near_ids_.size() && near_ids_[slot] != kNone) return near_ids_[slot];
    if (slot > kMaxNodes) {
      scanner_.fail(fmt::format("node {} is not between 0 and the limit of {}", id, kMaxNodes));
    }
    if (!far_ids_.empty()) {
      if (const auto found = far_ids_.find(slot); found != far_ids_.end()) return found->second;
    }
    const auto node = static_cast<std::uint32_t>(nodes_.size());
    nodes_.push_back({Kind::Literal, false, static_cast<std::uint32_t>(id), line(), kNone, kNone});
    if (slot < source_.content().size() / 4) {
      if (slot >= near_ids_.size()) near_ids_.resize(slot + slot / 2 + 16, kNone);
      near_ids_[slot] = node;
    } else {
      far_ids_.emplace(slot, node);
    }
    return node;
  }

  void read_declaration() {
    const Scanner start = scanner_;
    const std::string_view word = scanner_.word();
    const std::size_t letter = std::string_view("oatfOATF").find(word[0]);
    if (word.size() != 1 || letter == std::string_view::npos)
      start.expected("o, a, t, f or an arc");
    const std::uint32_t index = read_node();
    Node& node = nodes_[index];
    if (node.kind != Kind::Literal) {
      scanner_.fail(fmt::format("node {} is already declared on line {}", node.id, node.line));
    }
    node.kind = std::array{Kind::DeterministicOr, Kind::And, Kind::True, Kind::False}[letter % 4];
    node.line = line();
    if (scanner_.integer("0") != 0) scanner_.fail("a node's line has its number and then 0");
  }

  void read_arc() {
    const std::uint32_t from = read_node();
    const std::uint32_t to = read_node();
    const std::size_t first = raw_.operands.size();
    while (true) {
      read_run<true>(scanner_, raw_.operands, [largest = largest_](bool negative, Var variable) {
        return variable - 1 < largest ? RawCircuit::of(Lit(variable, !negative)) : kEndOfRun;
      });
      const std::int64_t number = scanner_.integer("a literal or the 0 that ends an arc");
      if (number == 0) break;
      const Lit literal = checked_literal(scanner_, number, most_variables_);
      largest_ = std::max(largest_, literal.var());
      raw_.operands.push_back(RawCircuit::of(literal));
    }
    const auto count = static_cast<std::uint32_t>(raw_.operands.size() - first);
    raw_.operands.push_back(kTrue);
    if (raw_.operands.size() > kMaxEdges) {
      scanner_.fail(fmt::format("the file passes the limit of {} operands", kMaxEdges));
    }
    arcs_.push_back({static_cast<std::uint32_t>(first), count, to, nodes_[from].last_arc, line()});
    nodes_[from].last_arc = static_cast<std::uint32_t>(arcs_.size() - 1);
    nodes_[to].has_parent = true;
  }

  [[noreturn]] void refuse(const Node& node, const char* cause) const {
    throw InputError(source_.name(), node.line, fmt::format("node {} {}", node.id, cause));
  }

  /// The first node, or in a file that starts with its leaves the one that no arc leads to.
  [[nodiscard]] std::uint32_t find_root() const {
    const Node* root = nodes_.begin();
    if (root->has_parent) {
      const auto is_top = [](const Node& node) {
        return !node.has_parent && node.last_arc != kNone;
      };
      root = std::ranges::find_if(nodes_, [&](const Node& n) { return n.id == 1 && is_top(n); });
      if (root == nodes_.end()) {
        if (std::ranges::count_if(nodes_, is_top) != 1) {
          refuse(nodes_[0], "comes first, so it should be the root, but an arc leads to it");
        }
        root = std::ranges::find_if(nodes_, is_top);
      }
    }
    // d4 writes the root's arc last.
    if (root->last_arc == kNone && root->kind != Kind::True && root->kind != Kind::False) {
      if (nodes_.size() > 1) refuse(*root, "is the root but has no arc; the file may be cut short");
      options_.diagnostics.warn(
          fmt::format("{}: the only node has no arc; the file may be cut short", source_.name()));
    }
    return static_cast<std::uint32_t>(root - nodes_.begin());
  }

  RawCircuit::Operand sort_from(std::uint32_t root) {
    struct Visit {
      std::uint32_t node;
      std::uint32_t arc;
    };
    raw_.gates.reserve(nodes_.size() + arcs_.size() + 2);
    std::vector<Visit> path{{root, nodes_[root].last_arc}};
    nodes_[root].operand = kOnPath;
    while (!path.empty()) {
      Visit& visit = path.back();
      if (visit.arc == kNone) {
        nodes_[visit.node].operand = add_gate(nodes_[visit.node]);
        path.pop_back();
        continue;
      }
      const Arc& arc = arcs_[visit.arc];
      visit.arc = arc.earlier_arc;
      Node& target = nodes_[arc.target];
      if (target.operand == kOnPath) refuse(target, "lies on a cycle");
      if (target.operand == kNone) {
        target.operand = kOnPath;
        path.push_back({arc.target, target.last_arc});
      }
    }
    return nodes_[root].operand;
  }

  RawCircuit::Operand add_gate(const Node& node) {
    if (node.kind == Kind::Literal) refuse(node, "is not declared");
    if (node.last_arc == kNone) {
      return node.kind == Kind::True || node.kind == Kind::And ? kTrue : kFalse;
    }
    if (node.kind == Kind::True || node.kind == Kind::False) {
      refuse(node, "is a constant, but has an arc");
    }
    const std::size_t first = raw_.operands.size();
    for (std::uint32_t at = node.last_arc; at != kNone; at = arcs_[at].earlier_arc) {
      const RawCircuit::Operand operand = conjunction_of(arcs_[at], node.id);
      raw_.operands.push_back(operand);
    }
    return raw_.add(node.kind, 0, first, node.id, node.line);
  }

  RawCircuit::Operand conjunction_of(const Arc& arc, std::uint32_t label) {
    const RawCircuit::Operand target = nodes_[arc.target].operand;
    raw_.operands[arc.first + arc.count] = target;
    const std::uint32_t count = arc.count + (target == kTrue ? 0 : 1);
    if (count <= 1 || target == kFalse) {
      return target == kFalse ? kFalse : raw_.operands[arc.first];
    }
    return raw_.add({Kind::And, 0, arc.first, count, label, arc.line});
  }

  const Source& source_;
  const ReadOptions& options_;
  Scanner scanner_;
  Var most_variables_;
  Var largest_ = 0;
  RawCircuit raw_;
  Buffer<Node> nodes_;
  Buffer<Arc> arcs_;
  /// A table serves the ids that a file of this length can fill.
  std::vector<std::uint32_t> near_ids_;
  std::unordered_map<std::size_t, std::uint32_t> far_ids_;
};

}  // namespace

RawCircuit parse_d4(const Source& source, const ReadOptions& options) {
  return D4Parser(source, options).parse();
}

}  // namespace tracekc
