#pragma once

#include <cstdint>
#include <functional>
#include <string>

#include "circuit/circuit.hpp"
#include "query/options.hpp"

namespace tracekc::common {

/// Graphviz takes minutes over a few thousand nodes, and nobody could read them.
inline constexpr std::uint64_t kRenderedNodes = 200;

/// What a picture shows under each node's label.
struct NodeFigures {
  bool counts = false;
  bool probabilities = false;
};

/// The `annotation` of DotOptions that shows them.
[[nodiscard]] std::function<std::string(NodeId)> annotation_for(const Circuit& circuit,
                                                                NodeFigures figures,
                                                                const QueryOptions& query);

}  // namespace tracekc::common
