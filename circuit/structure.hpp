#pragma once

#include <cstdint>
#include <initializer_list>
#include <optional>
#include <string_view>

#include "circuit/base/budget.hpp"
#include "circuit/circuit.hpp"

namespace tracekc {

/// The largest variable that a node mentions; 0 if there is none.
[[nodiscard]] Var largest_variable(const Circuit& circuit);

/// Whether a node other than the constants is of one of `kinds`.
[[nodiscard]] bool has_kind(const Circuit& circuit, std::initializer_list<Kind> kinds);

/// A node whose children share `variable`, or a Decision on a variable that a child mentions.
struct Overlap {
  NodeId node;
  Var variable;
};

/// The first node that is not decomposable, if there is one.
[[nodiscard]] std::optional<Overlap> find_overlap(const Circuit& circuit,
                                                  const Budget& budget = {});

enum class CircuitClass : std::uint8_t { Obdd, Fbdd, DecisionDnnf, Dldd, DDnnf };

/// The narrowest class that the nodes of a decomposable circuit fit as they stand.
[[nodiscard]] CircuitClass classify(const Circuit& circuit);

/// "obdd", "fbdd", "decision-dnnf", "dldd" or "d-dnnf".
[[nodiscard]] std::string_view name_of(CircuitClass circuit_class);

}  // namespace tracekc
