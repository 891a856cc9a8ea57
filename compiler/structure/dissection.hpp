#pragma once

#include <cstdint>
#include <mutex>
#include <vector>

#include "compiler/structure/graph.hpp"

namespace tracekc {

/// To hold during any call to METIS. It draws from one generator for the whole process, so two
/// calls at once would not repeat.
[[nodiscard]] std::unique_lock<std::mutex> lock_metis();

struct DissectionOptions {
  std::uint32_t seed = 0;
  /// How far the larger side of a cut may exceed half, in thousandths of that half.
  std::uint32_t imbalance = 400;
};

/// An elimination order by nested dissection (METIS): each separator follows the parts it
/// separates.
[[nodiscard]] std::vector<Vertex> dissection_order(const Graph& graph,
                                                   const DissectionOptions& options = {});

}  // namespace tracekc
