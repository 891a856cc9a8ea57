#include "query/fbdd.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "circuit/base/error.hpp"
#include "circuit/base/intern_table.hpp"
#include "circuit/base/rows.hpp"
#include "circuit/diagram.hpp"

namespace tracekc {
namespace {

/// An FBDD that runs `node` of the DLDD, and goes on to one of two nodes of the result.
struct Routing {
  NodeId node;
  NodeId if_true;
  NodeId if_false;

  bool operator==(const Routing&) const = default;
};

/// The routings made so far, by open addressing. A free slot has the node kFalse.
class RoutingTable {
 public:
  struct Slot {
    Routing routing;
    NodeId result;
  };

  [[nodiscard]] Slot& slot(Routing routing) {
    const std::uint64_t targets = std::uint64_t{routing.if_true} << 32U | routing.if_false;
    std::size_t at = stirred(stirred(0, targets), routing.node) >> shift_;
    while (slots_[at].routing.node != kFalse && slots_[at].routing != routing) {
      at = (at + 1) & (slots_.size() - 1);
    }
    return slots_[at];
  }

  void add(Routing routing, NodeId result) {
    slot(routing) = {routing, result};
    if (4 * ++used_ <= 3 * slots_.size()) return;
    const std::vector<Slot> old = std::exchange(slots_, std::vector<Slot>(2 * slots_.size()));
    --shift_;
    for (const Slot& entry : old) {
      if (entry.routing.node != kFalse) slot(entry.routing) = entry;
    }
  }

  [[nodiscard]] std::size_t memory_bytes() const { return slots_.size() * sizeof(Slot); }

 private:
  std::vector<Slot> slots_ = std::vector<Slot>(256);
  unsigned shift_ = 56;
  std::size_t used_ = 0;
};

/// Each node's children, an operator's from the heaviest to the lightest.
///
/// The heaviest child of an operator runs last and inherits its targets; the others are copied for
/// targets of their own. The bound needs only that a path takes at most log N steps into a copied
/// child. Counting the nodes beneath each child would give that in quadratic time. So does this
/// weight, in linear time: it adds up over an operator, never grows downwards, and is at most N.
Rows<NodeId> children_by_weight(const Circuit& dldd) {
  std::vector<std::uint64_t> weights(dldd.num_nodes());
  Rows<NodeId> rows;
  std::vector<NodeId> row;
  for (NodeId node = 0; node < dldd.num_nodes(); ++node) {
    const auto children = dldd.children(node);
    row.assign(children.begin(), children.end());
    if (dldd.kind(node) == Kind::DeterministicOr) {
      throw InputError(
          "this d-DNNF has an OR that is not a decision, and only a decision-DNNF or a DLDD "
          "converts to an FBDD; convert the formula or the .dldd file that it came from");
    }
    if (dldd.kind(node) == Kind::Decision) {
      weights[node] = 1 + std::max(weights[row[0]], weights[row[1]]);
    } else {
      weights[node] = node > kTrue && row.empty() ? 1 : 0;
      for (const NodeId child : row) weights[node] += weights[child];
      std::ranges::sort(row, std::greater(),
                        [&](NodeId one) { return std::pair(weights[one], one); });
    }
    rows.add(row);
  }
  return rows;
}

/// By node: whether the same routing of it can be asked for from two places.
std::vector<bool> revisited_nodes(const Circuit& dldd) {
  std::vector<bool> seen(dldd.num_nodes());
  std::vector<bool> revisited(dldd.num_nodes());
  for (NodeId node = 0; node < dldd.num_nodes(); ++node) {
    const bool both_ways = dldd.kind(node) == Kind::Xor || dldd.kind(node) == Kind::Equiv;
    for (const NodeId child : dldd.children(node)) {
      revisited[child] = seen[child] || both_ways;
      seen[child] = true;
    }
  }
  return revisited;
}

class FbddRouter {
 public:
  FbddRouter(const Circuit& dldd, const FbddOptions& options)
      : dldd_(dldd),
        options_(options),
        children_(children_by_weight(dldd)),
        revisited_(revisited_nodes(dldd)) {}

  Circuit run() && {
    start({dldd_.root(), kTrue, kFalse});
    for (std::uint64_t step = 1; !calls_.empty(); ++step) {
      resume(calls_.back());
      check_size();
      if (step % 65536 != 0) continue;
      options_.budget.check();
      options_.budget.check_memory(fbdd_.memory_bytes() + table_.memory_bytes());
    }
    check_size();
    table_ = {};
    return std::move(fbdd_).finish(result_, dldd_.variables());
  }

 private:
  struct Call {
    Routing routing;
    /// How many routings it has asked for.
    std::uint32_t asked = 0;
    /// The first of them, where the last is not enough.
    NodeId first = kFalse;
  };

  /// A constant needs no node, and so fits any limit.
  void check_size() const {
    if (fbdd_.num_nodes() > std::max<std::uint64_t>(options_.max_nodes, kTrue + 1))
      check_node_limit(fbdd_, options_.max_nodes);
  }

  /// Leaves the answer in `result_`, at once or when the call that it opens is closed.
  void start(Routing routing) {
    const auto [node, if_true, if_false] = routing;
    if (node <= kTrue || if_true == if_false) {
      result_ = node == kTrue ? if_true : if_false;
    } else if (dldd_.kind(node) == Kind::Literal) {
      const Lit literal = dldd_.literal(node);
      result_ = literal.positive() ? fbdd_.decision(literal.var(), if_false, if_true)
                                   : fbdd_.decision(literal.var(), if_true, if_false);
    } else if (const auto* known = revisited_[node] ? &table_.slot(routing) : nullptr;
               known != nullptr && known->routing.node == node) {
      result_ = known->result;
    } else {
      calls_.push_back({routing});
    }
  }

  void close(NodeId result) {
    const Routing routing = calls_.back().routing;
    calls_.pop_back();
    if (revisited_[routing.node]) table_.add(routing, result);
    result_ = result;
  }

  void resume(Call& call) {
    const auto [node, if_true, if_false] = call.routing;
    const auto children = children_[node];
    const Kind kind = dldd_.kind(node);
    const std::uint32_t turn = call.asked++;
    if (turn == 1) call.first = result_;

    if (kind == Kind::Decision) {
      if (turn == 2) return close(fbdd_.decision(dldd_.variable(node), call.first, result_));
      return start({children[turn], if_true, if_false});
    }
    if (kind == Kind::Xor || kind == Kind::Equiv) {
      switch (turn) {
        case 0: return start({children[0], if_true, if_false});
        case 1: return start({children[0], if_false, if_true});
        case 2:
          return start(kind == Kind::Xor ? Routing{children[1], result_, call.first}
                                         : Routing{children[1], call.first, result_});
        default: return close(result_);
      }
    }
    if (turn == children.size()) return close(result_);
    if (kind == Kind::Not) return start({children[0], if_false, if_true});
    if (turn == 0) return start({children[0], if_true, if_false});
    start(kind == Kind::And ? Routing{children[turn], result_, if_false}
                            : Routing{children[turn], if_true, result_});
  }

  const Circuit& dldd_;
  const FbddOptions& options_;
  Rows<NodeId> children_;
  std::vector<bool> revisited_;
  RoutingTable table_;
  CircuitBuilder fbdd_;
  std::vector<Call> calls_;
  NodeId result_ = kFalse;
};

}  // namespace

std::uint64_t diagram_size(const Circuit& circuit) {
  std::uint64_t size = circuit.root() <= kTrue ? 1 : 2;
  for (NodeId node = kTrue + 1; node < circuit.num_nodes(); ++node) {
    size += std::max<std::size_t>(circuit.children(node).size(), 2) - 1;
  }
  return size;
}

double fbdd_bound(std::uint64_t size) {
  const double bits = std::log2(static_cast<double>(size));
  return static_cast<double>(size) * std::exp2(bits * bits);
}

Circuit to_fbdd(const Circuit& dldd, const FbddOptions& options) {
  return FbddRouter(dldd, options).run();
}

}  // namespace tracekc
