#pragma once

#include <span>
#include <vector>

#include "compiler/formula/cnf.hpp"
#include "compiler/network/network.hpp"

namespace tracekc {

/// That a variable is in a state, or that it is not.
struct StateLiteral {
  VariableId variable;
  State state;
  bool positive = true;

  bool operator==(const StateLiteral&) const = default;
};

using StateClause = std::vector<StateLiteral>;

/// Multiplies `network` by a factor that is 1 where `clause` holds and 0 elsewhere, which makes it
/// a mixed network. A clause whose table would pass 1,024 entries becomes a chain of factors, with
/// new variables at the end whose states follow from the others'. No sum or maximum changes by it.
void add_clause(Network& network, std::span<const StateLiteral> clause);

/// A network whose sum of products is the weighted count of `cnf`. Variable v becomes v - 1, with
/// the states "false" and "true", and with `#v` after its name if an earlier variable has that too.
/// The clauses come first, by `add_clause`, then a factor for each variable with weights.
/// Throws an InputError for a shown set, or a weight that no double holds.
[[nodiscard]] Network to_network(const Cnf& cnf);

}  // namespace tracekc
