#pragma once

#include <cstdint>

#include "circuit/base/budget.hpp"
#include "circuit/circuit.hpp"

// The conversions of Beame, Li, Roy and Suciu, "Model Counting of Query Expressions". An FBDD is a
// circuit of decisions alone, where a literal is a decision between the two constants.

namespace tracekc {

struct FbddOptions {
  std::uint64_t max_nodes = 100'000'000;
  Budget budget = {};
};

/// The N of the paper: the sinks and the decisions, and each operator as binary ones.
[[nodiscard]] std::uint64_t diagram_size(const Circuit& circuit);

/// N·2^(log²N), with logarithms to base 2. It is infinite from about N = 2^31.5 on.
[[nodiscard]] double fbdd_bound(std::uint64_t size);

/// Theorem 2.1: an FBDD for the same function, of at most `fbdd_bound(diagram_size(dldd))` nodes.
/// Throws an InputError where `dldd` has a DeterministicOr, and LimitReached once the result would
/// pass `options.max_nodes`.
[[nodiscard]] Circuit to_fbdd(const Circuit& dldd, const FbddOptions& options = {});

struct UnitRuleStatistics {
  /// The most units that one edge creates, or that the root has.
  std::uint64_t new_units = 0;
};

/// Lemma 4.2: an FBDD for the same function in which a node whose function has a unit, a literal
/// that makes it true, tests one. For a monotone function, whose units are variables, it grows by a
/// factor of at most `new_units` + 1; for any other, by at most 2·`new_units` + 1.
/// `fbdd` is a result of `to_fbdd`; a circuit with other kinds of nodes is an InputError.
[[nodiscard]] Circuit follow_unit_rule(const Circuit& fbdd, const FbddOptions& options = {},
                                       UnitRuleStatistics* statistics = nullptr);

}  // namespace tracekc
