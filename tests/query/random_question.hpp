#pragma once

#include <algorithm>
#include <array>
#include <vector>

#include "circuit/base/rational.hpp"
#include "circuit/base/real.hpp"
#include "circuit/builder.hpp"
#include "query/options.hpp"
#include "tests/support/truth.hpp"

namespace tracekc::test {

/// Random decomposable circuits that are not smooth and share nodes: DLDDs or foreign d-DNNFs.
class CircuitMaker {
 public:
  CircuitMaker(Random& random, bool dldd) : random_(random), dldd_(dldd) {}

  Circuit make(Variables variables) && {
    std::uint32_t scope = 0;
    for (const Var variable : variables.scope()) scope |= 1U << variable;
    const NodeId root = node(scope);
    return std::move(builder_).finish(root, std::move(variables));
  }

 private:
  /// Takes a variable out of the set `open`.
  Var take(std::uint32_t& open) {
    Var variable = 0;
    while ((open >> variable & 1U) == 0) variable = between(random_, 1, 31);
    open ^= 1U << variable;
    return variable;
  }

  NodeId node(std::uint32_t open) {
    if (open == 0) return random_() % 8 == 0 ? kFalse : kTrue;
    if (!made_.empty()) {
      const auto [variables, earlier] = made_[random_() % made_.size()];
      if ((variables & ~open) == 0 && random_() % 2 == 0) return earlier;
    }
    made_.emplace_back(open, fresh_node(open));
    return made_.back().second;
  }

  NodeId fresh_node(std::uint32_t open) {
    const std::uint32_t part = open & static_cast<std::uint32_t>(random_());
    const std::uint32_t kind = between(random_, 0, 9);
    if (kind < 3 && part != 0 && part != open) {
      const std::array both = {node(part), node(open ^ part)};
      if (!dldd_ || random_() % 3 == 0) return builder_.conjoin(both);
      if (kind == 0) return builder_.independent_or(both);
      return kind == 1 ? builder_.exclusive_or(both[0], both[1])
                       : builder_.negation(builder_.equivalence(both[0], both[1]));
    }
    const Lit x(take(open), random_() % 2 == 0);
    if (kind == 3) return node(open);
    if (kind == 4) return builder_.conjoin({builder_.literal(x), node(open)});
    if (kind == 5 && !dldd_ && open != 0) {
      const Lit y(take(open), true);
      const auto branch = [&](Lit a, Lit b) {
        return builder_.conjoin({builder_.literal(a), builder_.literal(b), node(open)});
      };
      // The nested OR hides from a glance that the two children share no model.
      const NodeId same = builder_.deterministic_or(std::array{branch(x, y), branch(~x, ~y)});
      return builder_.deterministic_or(std::array{same, branch(x, ~y), branch(~x, y)});
    }
    const std::array branches = {node(open), node(open)};
    return builder_.smooth_decision(x.var(), branches[0], branches[1]);
  }

  Random& random_;
  bool dldd_;
  CircuitBuilder builder_;
  std::vector<std::pair<std::uint32_t, NodeId>> made_;
};

/// A small circuit with weights and assumptions, and its models by brute force.
struct RandomQuestion {
  /// The weights are drawn from the first `palette` of: tame ones, extremes, 0, negative ones.
  static constexpr std::uint32_t kTame = 5, kPositive = 8, kNonNegative = 9, kSigned = 14;

  RandomQuestion(Random& random, std::uint32_t palette, Var most_variables = 8) {
    static constexpr std::array kWeights = {
        "1",     "0.5", "0.3", "2",    "7/3",  "1e-45", "1e-400",
        "1e300", "0",   "-1",  "-0.3", "-1/2", "-2",    "-1.000000000000000000000000000001"};
    const auto weight = [&] { return parse_rational(kWeights[random() % palette]); };
    Variables variables{.count = between(random, 0, most_variables), .weights = Weights()};
    if (random() % 4 == 0) variables.weights->unlisted = {weight(), weight()};
    if (random() % 4 == 0) variables.shown.emplace();
    for (Var variable = 1; variable <= variables.count; ++variable) {
      if (random() % 4 != 0) variables.weights->listed[variable] = {weight(), weight()};
      if (variables.shown && random() % 4 != 0) variables.shown->push_back(variable);
    }
    scope = variables.scope();
    circuit = CircuitMaker(random, random() % 3 == 0).make(variables);
    options.assumptions = literals(random, random() % 2 == 0 ? 0 : 3);

    const TruthTable table = truth_table(circuit);
    for (std::uint64_t assignment = 0; assignment < table.size(); ++assignment) {
      Model model;
      std::uint64_t hidden = assignment;
      for (const Var variable : scope) {
        model.emplace_back(variable, holds(Lit(variable, true), assignment));
        hidden &= ~(std::uint64_t{1} << (variable - 1));
      }
      if (table[assignment] && hidden == 0 && has_all(model, options.assumptions)) {
        models.push_back(model);
      }
    }
    std::ranges::sort(models);
  }

  std::vector<Lit> literals(Random& random, std::uint32_t most) const {
    std::vector<Lit> drawn(scope.empty() ? 0 : between(random, 0, most));
    for (Lit& literal : drawn) literal = {scope[random() % scope.size()], random() % 2 == 0};
    return drawn;
  }

  static bool has_all(const Model& model, const std::vector<Lit>& literals) {
    return std::ranges::all_of(literals,
                               [&](Lit one) { return std::ranges::binary_search(model, one); });
  }
  [[nodiscard]] long count_with(const std::vector<Lit>& literals) const {
    return std::ranges::count_if(models, [&](const Model& one) { return has_all(one, literals); });
  }

  [[nodiscard]] const Weights& weights() const { return *circuit.variables().weights; }
  static mpq_class weight_of(const Model& model, const Weights& weights, Lit but = {}) {
    mpq_class product = 1;
    for (const Lit literal : model) product *= literal == but ? 1 : weights.of(literal);
    return product;
  }
  /// The weighted count; with a literal, the derivative by its weight.
  [[nodiscard]] mpq_class sum(const Weights& weights, Lit by = {}) const {
    mpq_class total;
    for (const Model& model : models) {
      if (by.var() == 0 || has_all(model, {by})) total += weight_of(model, weights, by);
    }
    return total;
  }

  Circuit circuit;
  QueryOptions options;
  std::vector<Var> scope;
  /// Ascending.
  std::vector<Model> models;
};

/// Whether `found` is right relative to its own size, so that 0 is only matched by 0.
inline bool close(Real found, const mpq_class& expected, double error = 1e-13) {
  return (found - Real(expected)).abs() <= Real(expected).abs() * Real(error);
}

}  // namespace tracekc::test
