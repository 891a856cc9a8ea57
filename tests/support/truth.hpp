#pragma once

#include <cstdint>
#include <random>
#include <vector>

#include "circuit/circuit.hpp"
#include "compiler/formula/cnf.hpp"

// Brute force, the source of expected values. Variable v is bit v - 1 of an assignment.

namespace tracekc::test {

using Random = std::mt19937_64;
/// A function's value on each assignment.
using TruthTable = std::vector<bool>;

/// A number from `low` to `high`, the same with every standard library.
[[nodiscard]] inline std::uint32_t between(Random& random, std::uint32_t low, std::uint32_t high) {
  return low + static_cast<std::uint32_t>(random() % (high - low + 1));
}

[[nodiscard]] inline bool holds(Lit literal, std::uint64_t assignment) {
  return ((assignment >> (literal.var() - 1) & 1U) != 0) == literal.positive();
}

/// With a shown set, the projection: the table then does not depend on hidden variables.
[[nodiscard]] TruthTable truth_table(const Cnf& cnf);
/// By the Boolean meaning of each node alone.
[[nodiscard]] TruthTable truth_table(const Circuit& circuit);
/// By comparing explicit sets of variables.
[[nodiscard]] bool is_decomposable(const Circuit& circuit);

/// Clauses of `min_length` to `max_length` independent literals, so repeats and tautologies occur.
[[nodiscard]] Cnf random_cnf(Random& random, Var variables, std::uint32_t clauses,
                             std::uint32_t min_length, std::uint32_t max_length);
/// A CNF from DIMACS numbers.
[[nodiscard]] Cnf cnf_of(Var variables, const std::vector<std::vector<int>>& clauses);

}  // namespace tracekc::test
