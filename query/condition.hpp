#pragma once

#include <span>

#include "circuit/base/budget.hpp"
#include "circuit/circuit.hpp"

namespace tracekc {

struct ConditionOptions {
  /// Substitute the literals and leave them out. Their variables stay declared, and are then free.
  bool drop = false;
  Budget budget = {};
};

/// The circuit ∧ `literals`, over the same variables; a DLDD stays a DLDD. Throws an InputError for
/// a literal that is out of scope, and with `drop` for two that contradict each other.
[[nodiscard]] Circuit condition(const Circuit& circuit, std::span<const Lit> literals,
                                const ConditionOptions& options = {});

}  // namespace tracekc
