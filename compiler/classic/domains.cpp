#include "compiler/classic/domains.hpp"

#include <algorithm>
#include <utility>

#include "compiler/network/shape.hpp"

namespace tracekc::classic {

std::vector<bool> has_zeros(const Network& network) {
  std::vector<bool> zeros;
  zeros.reserve(network.factors.size());
  for (const Factor& factor : network.factors) {
    zeros.push_back(std::ranges::find(factor.values, 0.0) != factor.values.end());
  }
  return zeros;
}

Domains::Domains(const Network& network, Lookahead lookahead)
    : network_(network),
      lookahead_(lookahead),
      factors_of_(edges_by_vertex(hypergraph_of(network))),
      hard_(has_zeros(network)),
      offsets_(state_offsets(network.variables)),
      assignment_(network.variables.size()),
      removed_(offsets_.back()),
      supported_(offsets_.back()),
      queued_(network.factors.size()) {
  for (const Factor& factor : network.factors) {
    open_.push_back(static_cast<std::uint32_t>(factor.scope.size()));
  }
  for (const DiscreteVariable& variable : network.variables) left_.push_back(variable.size);
}

std::span<const std::uint32_t> Domains::assign(VariableId variable, State state) {
  marks_.push_back(removals_.size());
  assignment_.set(variable, state);
  completed_.clear();
  for (const std::uint32_t factor : factors_of_[variable]) {
    if (--open_[factor] == 0) completed_.push_back(factor);
  }
  return completed_;
}

void Domains::retract(VariableId variable) {
  for (; removals_.size() > marks_.back(); removals_.pop_back()) {
    removed_[offsets_[removals_.back().variable] + removals_.back().state] = 0;
    ++left_[removals_.back().variable];
  }
  marks_.pop_back();
  assignment_.unset(variable);
  for (const std::uint32_t factor : factors_of_[variable]) ++open_[factor];
}

bool Domains::propagate(VariableId variable) {
  if (lookahead_ == Lookahead::None) return true;
  for (const std::uint32_t factor : factors_of_[variable]) enqueue(factor);
  return drain();
}

bool Domains::propagate_all() {
  if (lookahead_ == Lookahead::None) return true;
  for (std::uint32_t factor = 0; factor < open_.size(); ++factor) enqueue(factor);
  return drain();
}

void Domains::enqueue(std::uint32_t factor) {
  if (!hard_[factor] || queued_[factor] || open_[factor] == 0) return;
  if (lookahead_ == Lookahead::Forward && open_[factor] > 1) return;
  queued_[factor] = true;
  queue_.push_back(factor);
}

bool Domains::drain() {
  bool consistent = true;
  while (!queue_.empty()) {
    const std::uint32_t factor = queue_.back();
    queue_.pop_back();
    consistent = consistent && revise(factor);
    queued_[factor] = false;
  }
  return consistent;
}

bool Domains::revise(std::uint32_t index) {
  const Factor& factor = network_.factors[index];
  const std::span<const State> states = assignment_.states();
  const bool prunes = open_[index] == 1 || lookahead_ == Lookahead::Arc;
  for (const VariableId variable : factor.scope) {
    std::fill_n(&supported_[offsets_[variable]], network_.variables[variable].size, 0);
  }
  bool any = false;
  assignment_.all_completions(network_, factor.scope, [&] {
    if (factor.values[network_.entry(factor.scope, states)] == 0) return true;
    const auto is_left = [&](VariableId variable) { return allows(variable, states[variable]); };
    if (!std::ranges::all_of(factor.scope, is_left)) return true;
    for (const VariableId id : factor.scope) supported_[offsets_[id] + states[id]] = 1;
    any = true;
    return prunes;
  });
  if (!any || !prunes) return any;

  for (const VariableId variable : factor.scope) {
    if (assignment_.is_set(variable)) continue;
    const State before = left_[variable];
    for (State state = 0; state < network_.variables[variable].size; ++state) {
      if (!allows(variable, state) || supported_[offsets_[variable] + state] != 0) continue;
      removed_[offsets_[variable] + state] = 1;
      --left_[variable];
      removals_.push_back({variable, state});
    }
    if (lookahead_ != Lookahead::Arc || left_[variable] == before) continue;
    for (const std::uint32_t other : factors_of_[variable]) enqueue(other);
  }
  return true;
}

}  // namespace tracekc::classic
