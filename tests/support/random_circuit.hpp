#pragma once

#include <vector>

#include "tests/support/truth.hpp"

namespace tracekc::test {

/// A decomposable, deterministic circuit with much sharing, over at most 64 variables. Its gates
/// are drawn from `kinds`, in which a repeat makes a kind likelier.
[[nodiscard]] Circuit random_gates(Random& random, Var variables, const std::vector<Kind>& kinds);

/// In turn a decision diagram, a decision-DNNF, a d-DNNF and a DLDD, over up to 9 variables.
[[nodiscard]] Circuit random_of_any_class(Random& random, int round);

/// (1 ∨ … ∨ `length`), as a chain of decisions.
[[nodiscard]] Circuit clause_circuit(Var length);

}  // namespace tracekc::test
