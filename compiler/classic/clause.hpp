#pragma once

#include <span>
#include <vector>

#include "compiler/formula/cnf.hpp"

namespace tracekc::classic {

/// Ascending literals of distinct variables.
using Clause = std::vector<Lit>;

/// Sorts `literals` and drops repeats. Gives false for a tautology.
[[nodiscard]] bool normalize(Clause& literals);

/// The distinct clauses of `cnf`, without the tautologies.
[[nodiscard]] std::vector<Clause> clause_set(const Cnf& cnf);

/// Resolves `a` and `b` over `pivot`. Gives false where the resolvent is a tautology.
[[nodiscard]] bool resolve(std::span<const Lit> a, std::span<const Lit> b, Var pivot,
                           Clause& resolvent);

[[nodiscard]] inline std::size_t bytes_of(const Clause& clause) {
  return 2 * sizeof(Clause) + clause.size() * sizeof(Lit);
}

}  // namespace tracekc::classic
