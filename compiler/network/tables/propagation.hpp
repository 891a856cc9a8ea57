#pragma once

#include <algorithm>
#include <array>
#include <deque>
#include <utility>
#include <vector>

#include "circuit/base/real.hpp"
#include "compiler/network/tables/cluster_tree.hpp"
#include "compiler/network/tables/table.hpp"

namespace tracekc {

/// Passes messages over a ClusterTree. On a bucket tree, `eliminate` is variable elimination; on a
/// join tree, `collect` and `distribute` are the join-tree algorithm.
/// `network` and `tree` must outlive it. Throws LimitReached when the budget runs out.
template <class Semiring>
class Propagation {
 public:
  using Value = typename Semiring::Value;
  using Message = FactorTable<Semiring>;

  Propagation(const Network& network, const ClusterTree& tree, const Budget& budget = {})
      : network_(&network), tree_(&tree), budget_(budget), factors_(network.factors.size()) {
    for (const Cluster& cluster : tree) {
      for (const std::uint32_t index : cluster.factors) {
        const Factor& factor = network.factors[index];
        factors_[index] =
            to_table<Semiring>(reordered(network, factor, among(cluster, factor.scope, {})));
      }
    }
  }

  /// The sum of products, as a table of no variables. Each message is dropped once it is used.
  [[nodiscard]] Message eliminate() { return pass_up(false); }
  /// The same, but the messages are kept for `distribute` or `best_assignment`.
  [[nodiscard]] Message collect() { return pass_up(true); }

  /// After `collect`: for each variable, the sum of products with it in each state. It uses up the
  /// messages. It divides by them, so the entries must not be negative.
  [[nodiscard]] std::vector<Message> distribute() {
    std::vector<Message> marginals(network_->variables.size());
    messages_.back() = {{}, {Semiring::one()}};
    for (std::size_t index = tree_->size(); index-- > 0;) {
      budget_.check();
      const Cluster& cluster = (*tree_)[index];
      std::vector<std::vector<VariableId>> targets;
      targets.reserve(cluster.children.size() + 1);
      for (const std::uint32_t child : cluster.children) targets.push_back(messages_[child].scope);
      targets.push_back(cluster.eliminated());
      std::vector<const Message*> inputs = inputs_of(cluster);
      inputs.push_back(&messages_[index]);
      std::vector<Message> beliefs = sum_down(cluster, std::move(inputs), targets);
      messages_[index] = {};

      for (std::size_t i = 0; i < cluster.children.size(); ++i) {
        turn_round(messages_[cluster.children[i]], std::exchange(beliefs[i], {}));
      }
      const std::array joint = {&std::as_const(beliefs.back())};
      for (const VariableId variable : targets.back()) {
        marginals[variable] = contract_to<Semiring>(*network_, targets.back(), joint, {variable});
      }
    }
    return marginals;
  }

  /// After `collect` in a semiring that maximises: an assignment that has the maximum.
  [[nodiscard]] std::vector<State> best_assignment() const {
    std::vector<State> assignment(network_->variables.size());
    for (std::size_t index = tree_->size(); index-- > 0;) {
      budget_.check();
      choose_states((*tree_)[index], assignment);
    }
    return assignment;
  }

 private:
  /// The variables of `a` and `b`, in the cluster's order.
  static std::vector<VariableId> among(const Cluster& cluster, std::span<const VariableId> a,
                                       std::span<const VariableId> b) {
    std::vector<VariableId> scope = cluster.scope;
    std::erase_if(scope, [&](VariableId variable) {
      return std::ranges::find(a, variable) == a.end() && std::ranges::find(b, variable) == b.end();
    });
    return scope;
  }

  [[nodiscard]] std::vector<const Message*> inputs_of(const Cluster& cluster) const {
    std::vector<const Message*> inputs;
    inputs.reserve(cluster.factors.size() + cluster.children.size());
    for (const std::uint32_t factor : cluster.factors) inputs.push_back(&factors_[factor]);
    for (const std::uint32_t child : cluster.children) inputs.push_back(&messages_[child]);
    return inputs;
  }

  /// Small inputs are multiplied together first, which saves a pass over the cluster for each.
  /// Where there are very many, that also rescales their product as it grows.
  [[nodiscard]] std::vector<Message> sum_down(
      const Cluster& cluster, std::vector<const Message*> inputs,
      std::span<const std::vector<VariableId>> targets) const {
    const double entries = network_->table_size(cluster.scope);
    const double small = std::clamp(entries / 8, inputs.size() > 16 ? 4096.0 : 0.0, 1e6);
    std::deque<Message> products;
    if (small >= 128) {
      std::ranges::stable_sort(inputs, {},
                               [](const Message* input) { return input->values.size(); });
      std::vector<const Message*> merged;
      for (const Message* const input : inputs) {
        const std::vector<VariableId> scope =
            merged.empty() ? cluster.scope : among(cluster, merged.back()->scope, input->scope);
        if (merged.empty() || network_->table_size(scope) > small) {
          merged.push_back(input);
          continue;
        }
        if (products.empty() || merged.back() != &products.back()) products.emplace_back();
        products.back() =
            contract_to<Semiring>(*network_, scope, std::array{merged.back(), input}, scope);
        merged.back() = &products.back();
      }
      inputs = std::move(merged);
    }
    return contract<Semiring>(*network_, cluster.scope, inputs, targets, budget_);
  }

  Message pass_up(bool keep) {
    check_table_memory(peak_entries(*network_, *tree_, keep), sizeof(Value), budget_);
    messages_.clear();
    for (const Cluster& cluster : *tree_) {
      budget_.check();
      Message message =
          std::move(sum_down(cluster, inputs_of(cluster), std::array{cluster.separator()})[0]);
      messages_.push_back(std::move(message));
      if (keep) continue;
      for (const std::uint32_t child : cluster.children) messages_[child] = {};
    }
    return messages_.back();
  }

  /// Makes a child's message the one back to it. Where it was zero, so is all that the child sees.
  static void turn_round(Message& message, const Message& belief) {
    for (std::size_t i = 0; i < message.values.size(); ++i) {
      Value& value = message.values[i];
      if (!(value == Semiring::zero())) value = Semiring::divide(belief.values[i], value);
    }
    message.exponent = belief.exponent - message.exponent;
    rescale(message);
  }

  /// The separator's states are in `assignment` already.
  void choose_states(const Cluster& cluster, std::vector<State>& assignment) const {
    const std::vector<const Message*> inputs = inputs_of(cluster);
    const std::vector<State> sizes = sizes_of(*network_, cluster.eliminated());
    std::vector<State> states(sizes.size());
    std::vector<State> best_states = states;
    const auto assign = [&](const std::vector<State>& chosen) {
      for (std::size_t i = 0; i < chosen.size(); ++i) assignment[cluster.scope[i]] = chosen[i];
    };
    Value best = Semiring::zero();
    do {
      assign(states);
      Value value = Semiring::one();
      for (const Message* const input : inputs) {
        value = Semiring::multiply(value, input->values[network_->entry(input->scope, assignment)]);
      }
      if (best < value) {
        best = value;
        best_states = states;
      }
    } while (next_assignment(states, sizes));
    assign(best_states);
  }

  const Network* network_;
  const ClusterTree* tree_;
  Budget budget_;
  std::vector<Message> factors_;
  /// By cluster: the message to its parent, and on the way down, the one from its parent.
  std::vector<Message> messages_;
};

/// What `distribute` gives, one table after the other and each scaled to add up to 1.
template <class Semiring>
[[nodiscard]] std::vector<double> posteriors(const std::vector<FactorTable<Semiring>>& marginals) {
  std::vector<double> chances;
  for (const FactorTable<Semiring>& marginal : marginals) {
    Real sum;
    for (const auto& weight : marginal.values) sum += Real(weight);
    for (const auto& weight : marginal.values) chances.push_back((Real(weight) / sum).to_double());
  }
  return chances;
}

}  // namespace tracekc
