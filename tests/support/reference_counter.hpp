#pragma once

#include <gmpxx.h>

#include <map>
#include <vector>

// A counter that shares no code with the compiler, and no idea beyond DPLL with components: it
// copies the clauses at each step, learns nothing and simplifies nothing.

namespace tracekc::test {

/// DIMACS numbers.
using Clause = std::vector<int>;
using Clauses = std::vector<Clause>;

/// One number for each of several weightings.
using Tally = std::vector<mpz_class>;

struct Formula {
  int variables = 0;
  Clauses clauses = {};
  /// Each variable once, in a good order to decide them in.
  std::vector<int> order = {};
};

/// The weighted counts of `formula`, projected on the variables that `weights` has the two literals
/// of. Each literal has `weightings` weights.
[[nodiscard]] Tally reference_count(const Formula& formula, const std::map<int, Tally>& weights,
                                    std::size_t weightings);

}  // namespace tracekc::test
