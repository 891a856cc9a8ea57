#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "circuit/base/output.hpp"
#include "circuit/circuit.hpp"

namespace tracekc {

struct DotOptions {
  /// Draw only the nodes within this many edges of the root.
  std::optional<std::uint32_t> depth = {};
  /// Draw only this many nodes, those nearest the root.
  std::optional<std::uint64_t> max_nodes = {};
  /// The branches that these literals choose are highlighted, and what they rule out is faded.
  std::vector<Lit> assumptions = {};
  /// A second line for the label of each node but the sinks; empty for none.
  std::function<std::string(NodeId)> annotation = {};
  /// For a MultiFbdd, its `outputs`: each sink is then one box with its values.
  Var outputs = 0;
  std::string caption = {};
};

struct DotStatistics {
  std::uint64_t drawn = 0;
  /// Whether a limit left nodes out. An ellipsis stands in their place.
  bool truncated = false;
};

/// Writes the circuit for Graphviz: low edges dashed, high edges solid, and a shape for each kind.
DotStatistics write_dot(const Circuit& circuit, Output& out, const DotOptions& options = {});

}  // namespace tracekc
