#pragma once

#include "circuit/circuit.hpp"
#include "compiler/network/trace/search.hpp"

namespace tracekc {

/// The circuit of a search, over `variables`, which are the network's `circuit_variables`.
[[nodiscard]] Circuit record_circuit(const SearchPlan& plan, SearchGraph graph, Variables variables,
                                     SearchWatch& watch);

}  // namespace tracekc
