#pragma once

#include <span>
#include <vector>

#include "circuit/circuit.hpp"
#include "query/options.hpp"

// Questions about models alone: weights play no part here.

namespace tracekc {

/// Whether there is a model.
[[nodiscard]] bool is_satisfiable(const Circuit& circuit, const QueryOptions& options = {});

/// Whether every model satisfies `clause`. Throws an InputError for a literal out of scope.
[[nodiscard]] bool entails(const Circuit& circuit, std::span<const Lit> clause,
                           const QueryOptions& options = {});

/// The same for each of `clauses`, hundreds to a pass.
[[nodiscard]] std::vector<bool> entails_each(const Circuit& circuit,
                                             std::span<const std::span<const Lit>> clauses,
                                             const QueryOptions& options = {});

/// The literals that hold in every model, ascending: the core variables positive, and the dead ones
/// negative. Empty where there is no model.
[[nodiscard]] std::vector<Lit> backbone(const Circuit& circuit, const QueryOptions& options = {});

}  // namespace tracekc
