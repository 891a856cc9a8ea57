#include <algorithm>
#include <iterator>
#include <vector>

#include "circuit/base/error.hpp"
#include "circuit/diagram.hpp"
#include "query/fbdd.hpp"

// The paper takes a monotone function, where a node has the units of its low child. In general it
// has those that its children have in common. That costs no more and is right for every function,
// so monotonicity, which an FBDD does not show, need not be taken on trust.

namespace tracekc {
namespace {

/// Sets of literals as lists that share their tails. The empty set is 0.
class UnitLists {
 public:
  using List = std::uint32_t;

  /// Two lists as their common tail, and what each has before it, sorted.
  struct Fork {
    List tail;
    std::vector<Lit> left = {};
    std::vector<Lit> right = {};
  };

  List add(List tail, Lit literal) {
    cells_.push_back({literal, tail, cells_[tail].length + 1});
    return static_cast<List>(cells_.size() - 1);
  }

  [[nodiscard]] Fork fork(List left, List right) const {
    Fork result{0};
    while (left != right) {
      const bool longer = cells_[left].length >= cells_[right].length;
      List& list = longer ? left : right;
      (longer ? result.left : result.right).push_back(cells_[list].literal);
      list = cells_[list].tail;
    }
    result.tail = left;
    std::ranges::sort(result.left);
    std::ranges::sort(result.right);
    return result;
  }

 private:
  struct Cell {
    Lit literal;
    List tail;
    std::uint32_t length;
  };

  std::vector<Cell> cells_ = {Cell{{}, 0, 0}};
};

class UnitRuleRewriter {
 public:
  UnitRuleRewriter(const Circuit& fbdd, const FbddOptions& options)
      : fbdd_(fbdd), options_(options) {}

  Circuit run(UnitRuleStatistics& statistics) && {
    for (NodeId node = kTrue + 1; node < fbdd_.num_nodes(); ++node) {
      nodes_.push_back(rewrite(node));
      if (node % 256 != 0) continue;
      options_.budget.check();
      options_.budget.check_memory(result_.memory_bytes() + nodes_.size() * sizeof(Rewritten));
    }
    const Rewritten root = nodes_[fbdd_.root()];
    const NodeId top = test_first(lists_.fork(root.units, 0).left, root.rest);
    statistics.new_units = most_units_;
    return std::move(result_).finish(top, fbdd_.variables());
  }

 private:
  struct Rewritten {
    UnitLists::List units;
    /// The node's function once all its units are false. That has no unit.
    NodeId rest;
  };

  Rewritten rewrite(NodeId node) {
    const Var variable = fbdd_.variable(node);
    const NodeId low_node = branch(fbdd_, node, false);
    const NodeId high_node = branch(fbdd_, node, true);
    const Rewritten low = nodes_[low_node];
    const Rewritten high = nodes_[high_node];
    if (low_node == high_node) return low;
    // It tests a unit, which has been tested by now: the paper's no-op node.
    if (high.rest == kTrue) return {lists_.add(low.units, Lit(variable, true)), low.rest};
    if (low.rest == kTrue) return {lists_.add(high.units, Lit(variable, false)), high.rest};

    const UnitLists::Fork fork = lists_.fork(low.units, high.units);
    const std::vector<Lit> only_low = without(fork.left, fork.right);
    UnitLists::List common = low.units;
    if (!only_low.empty()) {
      common = fork.tail;
      for (const Lit unit : without(fork.left, only_low)) common = lists_.add(common, unit);
    }
    const NodeId if_low = test_first(only_low, low.rest);
    const NodeId if_high = test_first(without(fork.right, fork.left), high.rest);
    return {common, decide(variable, if_low, if_high)};
  }

  static std::vector<Lit> without(const std::vector<Lit>& all, const std::vector<Lit>& some) {
    std::vector<Lit> rest;
    std::ranges::set_difference(all, some, std::back_inserter(rest));
    return rest;
  }

  NodeId test_first(const std::vector<Lit>& units, NodeId rest) {
    most_units_ = std::max<std::uint64_t>(most_units_, units.size());
    for (std::size_t index = units.size(); index-- > 0;) {
      const Lit unit = units[index];
      rest = unit.positive() ? decide(unit.var(), rest, kTrue) : decide(unit.var(), kTrue, rest);
    }
    return rest;
  }

  NodeId decide(Var variable, NodeId low, NodeId high) {
    const NodeId node = result_.decision(variable, low, high);
    check_node_limit(result_, options_.max_nodes);
    return node;
  }

  const Circuit& fbdd_;
  const FbddOptions& options_;
  UnitLists lists_;
  std::vector<Rewritten> nodes_ = {{0, kFalse}, {0, kTrue}};
  CircuitBuilder result_;
  std::uint64_t most_units_ = 0;
};

}  // namespace

Circuit follow_unit_rule(const Circuit& fbdd, const FbddOptions& options,
                         UnitRuleStatistics* statistics) {
  if (!only_decides(fbdd))
    throw InputError("the unit rule applies to an FBDD; convert the circuit first");
  UnitRuleStatistics own;
  return UnitRuleRewriter(fbdd, options).run(statistics != nullptr ? *statistics : own);
}

}  // namespace tracekc
