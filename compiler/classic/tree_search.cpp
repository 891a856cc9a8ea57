#include "compiler/classic/cache.hpp"
#include "compiler/classic/semirings.hpp"
#include "compiler/classic/sum_of_products.hpp"

namespace tracekc::classic {
namespace {

/// A node's number, and then the states of its context, as many to a word as fit.
Key context_key(const Network& network, const SearchTree& tree, std::uint32_t node,
                std::span<const State> states) {
  Key key = {node, 0};
  std::uint64_t range = 1;
  for (const Vertex variable : tree.nodes[node].context) {
    const State size = network.variables[variable].size;
    range *= size;
    if (range > UINT32_MAX) {
      key.push_back(0);
      range = size;
    }
    key.back() = key.back() * size + states[variable];
  }
  return key;
}

VariableId next_variable(const SearchTree& tree, std::uint32_t node, std::size_t level,
                         const Domains& domains) {
  const std::vector<Vertex>& variables = tree.nodes[node].variables;
  if (variables.empty()) return kNoVertex;
  if (!tree.dynamic) return variables[level];
  return std::ranges::min(variables, {}, [&](Vertex variable) {
    return domains.assignment().is_set(variable) ? UINT32_MAX : domains.states_left(variable);
  });
}

/// Algorithms 1 to 4 of Bacchus, Dalmao and Pitassi, and Dechter's AO-counting and AND-OR-cpe.
template <class Semiring>
class TreeSearch {
 public:
  using Value = typename Semiring::Value;

  TreeSearch(const Network& network, const SearchTree& tree, Lookahead lookahead, Meter& meter)
      : network_(network),
        tree_(tree),
        meter_(meter),
        tables_(tables_of<Semiring>(network)),
        domains_(network, lookahead),
        cache_(meter) {}

  Value run() {
    if (!domains_.propagate_all()) return zero_;
    push(0, 0);
    for (const FactorTable<Semiring>& table : tables_) {
      if (table.scope.empty()) multiply(table.values[0]);
    }
    while (true) {
      Frame& frame = frames_.back();
      if (frame.product != zero_ && descend(frame)) continue;
      frame.sum = Semiring::add(frame.sum, frame.product);
      if (frame.is_set) domains_.retract(frame.variable);
      if (frame.is_set && !is_saturated<Semiring>(frame.sum) && next_state(frame)) continue;

      if (frames_.size() == 1) return frame.sum;
      const Value sum = std::move(frame.sum);
      if (frame.level == 0 && tree_.nodes[frame.node].cached) cache_.add(key(frame.node), sum);
      frames_.pop_back();
      meter_.release(sizeof(Frame));
      multiply(sum);
    }
  }

 private:
  /// An OR node, and the AND node below it that is being solved.
  struct Frame {
    std::uint32_t node;
    /// How many of the node's variables are set above it.
    std::size_t level;
    /// How many variables are set at it, in all.
    std::size_t height;
    VariableId variable;
    Value sum;
    Value product;
    State next_state = 0;
    bool is_set = false;
    std::size_t next_child = 0;
  };

  [[nodiscard]] Key key(std::uint32_t node) const {
    return context_key(network_, tree_, node, domains_.assignment().states());
  }
  void multiply(const Value& value) {
    frames_.back().product = Semiring::multiply(frames_.back().product, value);
  }

  void push(std::uint32_t node, std::size_t level) {
    meter_.hold(sizeof(Frame));
    const VariableId variable = next_variable(tree_, node, level, domains_);
    const std::size_t height = frames_.empty() ? 0 : frames_.back().height;
    frames_.push_back({node, level, height, variable, zero_, one_});
    if (variable == kNoVertex) return meter_.step();
    ++meter_.counts.nodes;
    keep_largest(meter_.counts.height, ++frames_.back().height);
    next_state(frames_.back());
  }

  /// Opens the next AND node, if a state is left. The product is zero otherwise.
  bool next_state(Frame& frame) {
    const State size = network_.variables[frame.variable].size;
    while (frame.next_state < size && !domains_.allows(frame.variable, frame.next_state)) {
      ++frame.next_state;
    }
    frame.is_set = frame.next_state < size;
    frame.product = frame.is_set ? one_ : zero_;
    if (!frame.is_set) return false;
    meter_.step();
    frame.next_child = 0;
    for (const std::uint32_t factor : domains_.assign(frame.variable, frame.next_state++)) {
      const FactorTable<Semiring>& table = tables_[factor];
      multiply(table.values[network_.entry(table.scope, domains_.assignment().states())]);
    }
    if (frame.product == zero_ || !domains_.propagate(frame.variable)) {
      frame.product = zero_;
      ++meter_.counts.dead_ends;
    }
    return true;
  }

  /// Takes on the AND node's next subproblem, if one is left.
  bool descend(Frame& frame) {
    const SearchTree::Node& node = tree_.nodes[frame.node];
    const bool has_more_variables = frame.level + 1 < node.variables.size();
    if (frame.next_child == (has_more_variables ? 1 : node.children.size())) return false;
    const std::size_t index = frame.next_child++;
    if (has_more_variables) {
      push(frame.node, frame.level + 1);
      return true;
    }
    const std::uint32_t child = node.children[index];
    if (const Value* const known = tree_.nodes[child].cached ? cache_.find(key(child)) : nullptr) {
      multiply(*known);
    } else {
      push(child, 0);
    }
    return true;
  }

  const Network& network_;
  const SearchTree& tree_;
  Meter& meter_;
  Value zero_ = Semiring::zero();
  Value one_ = Semiring::one();
  std::vector<FactorTable<Semiring>> tables_;
  Domains domains_;
  Cache<Value> cache_;
  std::vector<Frame> frames_;
};

}  // namespace

Solution sum_by_search(const Network& network, SemiringKind semiring, const SearchTree& tree,
                       Lookahead lookahead, Meter& meter) {
  for (const SearchTree::Node& node : tree.nodes) {
    keep_largest(meter.counts.largest_cluster, node.context.size() + node.variables.size());
  }
  return in_semiring(semiring, [&]<class Semiring>(Semiring) {
    return solution_of<Semiring>(TreeSearch<Semiring>(network, tree, lookahead, meter).run());
  });
}

}  // namespace tracekc::classic
