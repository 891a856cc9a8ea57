#pragma once

#include <cstdint>

#include "compiler/classic/assignment.hpp"
#include "compiler/formula/cnf.hpp"
#include "compiler/network/network.hpp"

// The papers' instances. A seed gives the same one on every machine. Parameters that make no
// formula, or one of more than kMaxGeneratedLiterals, are an InputError.

namespace tracekc::classic {

inline constexpr double kMaxGeneratedLiterals = 1e8;

/// Clauses of distinct variables, drawn independently.
struct RandomClauses {
  /// In the formula, or in each of its cliques.
  std::uint32_t count = 0;
  std::uint32_t length = 3;
  /// The chance that a literal is positive.
  double positive = 0.5;
  std::uint64_t seed = 1;
};

[[nodiscard]] Cnf uniform_cnf(Var variables, const RandomClauses& clauses);

/// Uniform formulas over `variables` each, with a 2-literal clause between each and the next.
[[nodiscard]] Cnf chain_cnf(std::uint32_t cliques, Var variables, const RandomClauses& clauses);

/// Each clique after the first has `k` variables of an earlier one and `m` new ones.
[[nodiscard]] Cnf km_tree_cnf(std::uint32_t cliques, Var k, Var m, const RandomClauses& clauses);

/// That a string of `holes` pearls starts red and ends blue, with no change of colour: it has no
/// model. Variable (i - 1)·pearls + j puts pearl j in hole i; holes·pearls + j makes it red.
[[nodiscard]] Cnf string_of_pearls(Var holes, Var pearls);

/// Refutes `string_of_pearls` in n^O(log n) steps: it finds the colour at the middle hole, and
/// goes on in the half whose ends differ.
[[nodiscard]] Advice bisect_pearls(Var holes, Var pearls);

/// Each pigeon is in a hole, and no two share one. Variable (i - 1)·holes + j puts i in hole j.
[[nodiscard]] Cnf pigeonhole(Var pigeons, Var holes);

/// Positive clauses that share no variable.
[[nodiscard]] Cnf disjoint_clauses(std::uint32_t count, std::uint32_t length);

/// A Bayesian network of binary variables with no zero in its tables. Each variable has `parents`
/// among the `window` before it, as far as there are any.
[[nodiscard]] Network random_bayesian_network(VariableId variables, std::uint32_t parents,
                                              std::uint32_t window, std::uint64_t seed);

}  // namespace tracekc::classic
