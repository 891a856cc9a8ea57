#pragma once

#include <vector>

#include "circuit/base/budget.hpp"
#include "circuit/base/literal.hpp"
#include "circuit/base/variables.hpp"

namespace tracekc {

/// What every query takes. A query accepts any decomposable circuit, smooth or not, and its models
/// range over the circuit's scope.
struct QueryOptions {
  /// The query is about the circuit ∧ these literals, which may repeat or contradict each other.
  /// One that is out of scope is an InputError.
  std::vector<Lit> assumptions = {};
  /// Used in place of the circuit's own weights. Where there are neither, every literal weighs 1.
  const Weights* weights = nullptr;
  Budget budget = {};
};

/// A value for each variable of the scope, in ascending order of the variables.
using Model = std::vector<Lit>;

}  // namespace tracekc
