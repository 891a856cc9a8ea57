#pragma once

#include <gmpxx.h>

#include <vector>

#include "circuit/base/real.hpp"
#include "circuit/circuit.hpp"
#include "query/options.hpp"

namespace tracekc {

/// The weighted count, and a number for each literal of the scope.
struct LiteralValues {
  Real count;
  /// By `Lit::code()`.
  std::vector<Real> values;

  Real operator[](Lit literal) const { return values[literal.code()]; }
};

/// For each literal, the weight of the models that hold it over that of all models. Each keeps its
/// digits, however small it is. Where the count is 0, there are no values.
[[nodiscard]] LiteralValues marginals(const Circuit& circuit, const QueryOptions& options = {});

/// The derivative of the weighted count by each literal's weight, also where that weight is 0.
[[nodiscard]] LiteralValues gradients(const Circuit& circuit, const QueryOptions& options = {});

struct VariableCounts {
  mpz_class models;
  /// For each variable of the scope, ascending: in how many models it is true.
  std::vector<mpz_class> true_in;
};

/// The exact counts behind unweighted marginals. Weights play no part.
[[nodiscard]] VariableCounts variable_counts(const Circuit& circuit,
                                             const QueryOptions& options = {});

}  // namespace tracekc
