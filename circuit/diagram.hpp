#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "circuit/base/error.hpp"
#include "circuit/builder.hpp"

// Decision diagrams, with one output or several.

namespace tracekc {

/// Where a Decision or a Literal leads when its variable has `value`.
[[nodiscard]] inline NodeId branch(const Dag& dag, NodeId node, bool value) {
  if (dag.kind(node) == Kind::Literal)
    return dag.literal(node).positive() == value ? kTrue : kFalse;
  return value ? dag.high(node) : dag.low(node);
}

/// Whether every node is a constant, a Literal or a Decision.
[[nodiscard]] bool only_decides(const Circuit& circuit);

/// The limit on nodes, rather than on time or memory.
class NodeLimitReached : public LimitReached {
 public:
  using LimitReached::LimitReached;
};

/// Throws NodeLimitReached where a diagram being built has more than `max_nodes` nodes.
void check_node_limit(const Dag& diagram, std::uint64_t max_nodes);

/// An FBDD whose sinks are labelled with a value for each of several functions.
///
/// It is stored as an ordinary FBDD with one more variable for each output, last in the numbering.
/// A sink is a path that asks for the outputs' values in turn, so the circuit says that each output
/// variable equals its function. Every file format and query then applies: the marginals of the
/// output variables, for one, are the probabilities of all the functions.
struct MultiFbdd {
  Circuit circuit;
  Var outputs = 0;

  /// The inputs are the variables from 1 to this.
  [[nodiscard]] Var inputs() const { return circuit.variables().count - outputs; }
  /// The decisions on inputs, and the sinks.
  [[nodiscard]] std::uint64_t size() const;
  /// The outputs, where each input v has the value `values[v - 1]`.
  [[nodiscard]] std::vector<bool> evaluate(const std::vector<bool>& values) const;
};

/// The sink with the outputs `label`, whose variables follow `inputs`.
NodeId make_sink(CircuitBuilder& builder, Var inputs, const std::vector<bool>& label);

/// The label of `node`, if it is a sink over the variables that follow `inputs`.
[[nodiscard]] std::optional<std::vector<bool>> sink_label(const Circuit& circuit, Var inputs,
                                                          NodeId node);

}  // namespace tracekc
