#pragma once

#include <gmpxx.h>

#include <cstdint>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "circuit/base/real.hpp"
#include "circuit/circuit.hpp"
#include "compiler/formula/cnf.hpp"

namespace tracekc::classic {

enum class SemiringKind : std::uint8_t {
  SumProduct,
  MaxProduct,
  /// Max-product by adding logarithms.
  MaxSum,
  /// The number of assignments whose weight is not zero.
  Count,
  /// Whether there is such an assignment.
  Boolean,
};

/// What an algorithm found. It fills in the parts that it has.
struct Solution {
  /// A CNF has a model, whatever that weighs; a network has an assignment that weighs above zero.
  bool satisfiable = false;
  /// A number of models, or a sum or maximum of weights.
  std::variant<std::monostate, mpz_class, Real> value = {};
  /// For every state, at the places that `state_offsets` gives.
  std::vector<double> marginals = {};
  /// Each has a literal of every variable, in ascending order.
  std::vector<std::vector<Lit>> models = {};
  /// By query.
  std::vector<bool> entailed = {};
  std::optional<Circuit> trace = {};
  /// The formula with the clauses that were derived from it.
  std::optional<Cnf> extension = {};
  /// The context-minimal AND/OR graph, in DOT.
  std::string drawing = {};
};

}  // namespace tracekc::classic
