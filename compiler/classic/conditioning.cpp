#include <set>

#include "compiler/classic/semirings.hpp"
#include "compiler/classic/sum_of_products.hpp"

namespace tracekc::classic {
namespace {

/// What a move does. Tables are numbered with the factors first, and then a message for each move.
struct Stage {
  /// The tables that an elimination multiplies, and the scope of its message.
  std::vector<std::size_t> bucket;
  std::vector<VariableId> scope;
  /// The tables that are plain numbers once the moves before this one are made.
  std::vector<std::size_t> constants;
};

/// One more than there are moves. They are the same under all states of the cutset.
std::vector<Stage> plan_stages(const Network& network, std::span<const Move> moves) {
  std::vector<std::size_t> move_of(moves.size());
  for (std::size_t at = 0; at < moves.size(); ++at) move_of[moves[at].variable] = at;
  std::vector<Stage> stages(moves.size() + 1);
  std::vector<std::set<VariableId>> scopes(moves.size());
  const auto file = [&](std::size_t table, std::span<const VariableId> scope, std::size_t ready) {
    std::size_t bucket = moves.size();
    for (const VariableId variable : scope) {
      ready = std::max(ready, move_of[variable] + 1);
      if (!moves[move_of[variable]].conditioned) bucket = std::min(bucket, move_of[variable]);
    }
    if (bucket == moves.size()) return stages[ready].constants.push_back(table);
    stages[bucket].bucket.push_back(table);
    for (const VariableId variable : scope) {
      if (move_of[variable] > bucket) scopes[bucket].insert(variable);
    }
  };
  const std::size_t factors = network.factors.size();
  for (std::size_t index = 0; index < factors; ++index) {
    file(index, network.factors[index].scope, 0);
  }
  for (std::size_t at = 0; at < moves.size(); ++at) {
    if (moves[at].conditioned) continue;
    stages[at].scope.assign(scopes[at].begin(), scopes[at].end());
    file(factors + at, stages[at].scope, at + 1);
  }
  return stages;
}

template <class Semiring>
class Conditioning {
 public:
  using Value = typename Semiring::Value;

  Conditioning(const Network& network, std::span<const Move> moves,
               const std::vector<Stage>& stages, Meter& meter)
      : network_(network),
        moves_(moves),
        stages_(stages),
        meter_(meter),
        tables_(tables_of<Semiring>(network)),
        assignment_(moves.size()) {
    double entries = 0;
    for (const Stage& stage : stages) entries += network.table_size(stage.scope);
    check_table_memory(entries, sizeof(Value), meter.budget());
    meter.counts.table_entries = static_cast<std::uint64_t>(entries);
    meter.hold(meter.counts.table_entries * sizeof(Value));
    for (const Stage& stage : stages) {
      const auto size = static_cast<std::size_t>(network.table_size(stage.scope));
      tables_.push_back({stage.scope, std::vector<Value>(size)});
    }
  }

  Value run() {
    Value sum = Semiring::zero();
    // The moves that have conditioned, each with the weight that was gathered before it.
    std::vector<std::pair<std::size_t, Value>> path;
    Value weight = Semiring::one();
    for (std::size_t at = 0;; ++at) {
      weight = times(weight, stages_[at].constants);
      const bool dead = weight == Semiring::zero();
      if (!dead && at < moves_.size()) {
        if (moves_[at].conditioned) {
          ++meter_.counts.nodes;
          path.emplace_back(at, weight);
          assignment_.set(moves_[at].variable, 0);
          meter_.step();
        } else {
          eliminate(at);
        }
        continue;
      }
      meter_.counts.dead_ends += dead ? 1 : 0;
      sum = Semiring::add(sum, weight);
      while (!path.empty() && !next_state(moves_[path.back().first].variable)) path.pop_back();
      if (path.empty() || is_saturated<Semiring>(sum)) return sum;
      std::tie(at, weight) = path.back();
    }
  }

 private:
  [[nodiscard]] Value times(Value product, const std::vector<std::size_t>& tables) const {
    for (const std::size_t index : tables) {
      const FactorTable<Semiring>& table = tables_[index];
      product = Semiring::multiply(product,
                                   table.values[network_.entry(table.scope, assignment_.states())]);
    }
    return product;
  }

  bool next_state(VariableId variable) {
    const State next = assignment_.states()[variable] + 1;
    assignment_.unset(variable);
    if (next == network_.variables[variable].size) return false;
    assignment_.set(variable, next);
    meter_.step();
    return true;
  }

  void eliminate(std::size_t at) {
    FactorTable<Semiring>& message = tables_[network_.factors.size() + at];
    const VariableId variable = moves_[at].variable;
    assignment_.all_completions(network_, message.scope, [&] {
      Value sum = Semiring::zero();
      assignment_.set(variable, 0);
      meter_.step();
      do {
        sum = Semiring::add(sum, times(Semiring::one(), stages_[at].bucket));
      } while (next_state(variable));
      message.values[network_.entry(message.scope, assignment_.states())] = std::move(sum);
      return true;
    });
  }

  const Network& network_;
  std::span<const Move> moves_;
  const std::vector<Stage>& stages_;
  Meter& meter_;
  std::vector<FactorTable<Semiring>> tables_;
  Assignment assignment_;
};

}  // namespace

Solution sum_by_conditioning(const Network& network, SemiringKind semiring,
                             std::span<const Move> moves, Meter& meter) {
  const std::vector<Stage> stages = plan_stages(network, moves);
  meter.counts.cutset = std::ranges::count_if(moves, &Move::conditioned);
  for (const Stage& stage : stages) {
    keep_largest(meter.counts.largest_cluster, stage.scope.size() + 1);
  }
  return in_semiring(semiring, [&]<class Semiring>(Semiring) {
    return solution_of<Semiring>(Conditioning<Semiring>(network, moves, stages, meter).run());
  });
}

}  // namespace tracekc::classic
