#include "tests/support/reference_counter.hpp"

#include <algorithm>
#include <cstdlib>
#include <iterator>

namespace tracekc::test {
namespace {

Clauses given(const Clauses& clauses, int literal) {
  Clauses rest;
  rest.reserve(clauses.size());
  for (const Clause& clause : clauses) {
    if (std::ranges::find(clause, literal) != clause.end()) continue;
    std::erase(rest.emplace_back(clause), -literal);
  }
  return rest;
}

/// By variable.
std::vector<int> occurrences_in(const Clauses& clauses, int variables) {
  std::vector<int> occurrences(variables + 1);
  for (const Clause& clause : clauses) {
    for (const int literal : clause) ++occurrences[std::abs(literal)];
  }
  return occurrences;
}

std::vector<Clauses> components_of(Clauses clauses, int variables) {
  std::vector<int> leader(variables + 1);
  const auto find = [&](int literal) {
    int variable = std::abs(literal);
    while (leader[variable] != 0) variable = leader[variable];
    return variable;
  };
  for (const Clause& clause : clauses) {
    for (const int literal : clause) {
      if (find(literal) != find(clause[0])) leader[find(literal)] = find(clause[0]);
    }
  }
  std::map<int, Clauses> by_leader;
  for (Clause& clause : clauses) by_leader[find(clause[0])].push_back(std::move(clause));
  std::vector<Clauses> components;
  components.reserve(by_leader.size());
  for (auto& [variable, component] : by_leader) components.push_back(std::move(component));
  return components;
}

class ReferenceCounter {
 public:
  ReferenceCounter(const Formula& formula, const std::map<int, Tally>& weights,
                   std::size_t weightings)
      : variables_(formula.variables),
        order_(formula.order),
        weights_(weights),
        zero_(weightings, 0),
        one_(weightings, 1) {}

  /// Over the variables that `open` marks with a number above 0, which include those of `clauses`.
  Tally count(Clauses clauses, std::vector<int> open, int first_literal = 0) {
    Tally product = one_;
    for (int literal = first_literal;;) {
      if (literal != 0) {
        clauses = given(clauses, literal);
        open[std::abs(literal)] = 0;
        if (weights_.contains(literal)) multiply(product, weights_.at(literal));
      }
      const auto shortest = std::ranges::min_element(clauses, {}, &Clause::size);
      if (shortest == clauses.end() || shortest->size() > 1) break;
      if (shortest->empty()) return zero_;
      literal = shortest->front();
    }
    const std::vector<int> left = occurrences_in(clauses, variables_);
    for (int variable = 1; variable <= variables_; ++variable) {
      if (open[variable] == 0 || left[variable] > 0 || !weights_.contains(variable)) continue;
      multiply(product, sum(weights_.at(variable), weights_.at(-variable)));
    }
    for (const Clauses& component : components_of(std::move(clauses), variables_)) {
      if (product != zero_) multiply(product, count_connected(component));
    }
    return product;
  }

 private:
  Tally count_connected(const Clauses& clauses) {
    if (const auto known = known_.find(clauses); known != known_.end()) return known->second;
    const std::vector<int> open = occurrences_in(clauses, variables_);
    const int best = *std::ranges::max_element(order_, {}, [&](int variable) {
      return open[variable] == 0 ? 0 : (weights_.contains(variable) ? 2 : 1);
    });
    Tally result = count(clauses, open, best);
    // With no shown variable left, a tally is all ones or all zeros.
    if (weights_.contains(best) || result == zero_) {
      result = sum(result, count(clauses, open, -best));
    }
    return known_[clauses] = result;
  }

  static void multiply(Tally& product, const Tally& factor) {
    for (std::size_t at = 0; at < product.size(); ++at) product[at] *= factor[at];
  }
  static Tally sum(Tally a, const Tally& b) {
    for (std::size_t at = 0; at < a.size(); ++at) a[at] += b[at];
    return a;
  }

  int variables_;
  const std::vector<int>& order_;
  const std::map<int, Tally>& weights_;
  Tally zero_;
  Tally one_;
  std::map<Clauses, Tally> known_;
};

}  // namespace

Tally reference_count(const Formula& formula, const std::map<int, Tally>& weights,
                      std::size_t weightings) {
  return ReferenceCounter(formula, weights, weightings)
      .count(formula.clauses, std::vector<int>(formula.variables + 1, 1));
}

}  // namespace tracekc::test
