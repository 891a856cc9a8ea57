#pragma once

#include <string_view>
#include <vector>

#include "compiler/classic/solve.hpp"
#include "tests/support/networks.hpp"

namespace tracekc::classic {

using test::between;
using test::cnf_of;
using test::Random;

struct Run {
  Solution solution;
  Statistics counts;

  [[nodiscard]] const mpz_class& count() const { return std::get<mpz_class>(solution.value); }
  [[nodiscard]] double real() const { return std::get<Real>(solution.value).to_double(); }
};

template <class Problem>
Run run(const Problem& problem, std::string_view name, const SolveOptions& options = {}) {
  Meter meter;
  Solution solution = solve(problem, algorithm_named(name), options, meter);
  return {std::move(solution), meter.counts};
}

/// Options that follow an ordering of Rish and Dechter, whose last variable is eliminated first.
inline SolveOptions along(const std::vector<Var>& ordering) {
  SolveOptions options;
  options.order.assign(ordering.rbegin(), ordering.rend());
  for (auto& variable : options.order) --variable;
  return options;
}

/// The variables of the papers' examples.
enum : int { A = 1, B, C, D, E, F, G };

}  // namespace tracekc::classic
