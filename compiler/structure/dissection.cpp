#include "compiler/structure/dissection.hpp"

#include <metis.h>

#include <array>
#include <limits>
#include <new>
#include <numeric>

#include "circuit/base/error.hpp"

namespace tracekc {

std::unique_lock<std::mutex> lock_metis() {
  static std::mutex one_at_a_time;
  return std::unique_lock(one_at_a_time);
}

std::vector<Vertex> dissection_order(const Graph& graph, const DissectionOptions& options) {
  std::vector<idx_t> order(graph.size());
  std::iota(order.begin(), order.end(), 0);
  if (graph.num_edges() == 0) return {order.begin(), order.end()};
  if (graph.num_edges() > std::numeric_limits<idx_t>::max() / 4) {
    throw LimitReached("the graph has too many edges for nested dissection");
  }

  std::vector<idx_t> starts = {0};
  std::vector<idx_t> neighbours;
  for (Vertex vertex = 0; vertex < graph.size(); ++vertex) {
    const auto row = graph.neighbours(vertex);
    neighbours.insert(neighbours.end(), row.begin(), row.end());
    starts.push_back(static_cast<idx_t>(neighbours.size()));
  }
  std::array<idx_t, METIS_NOPTIONS> settings{};
  METIS_SetDefaultOptions(settings.data());
  settings[METIS_OPTION_SEED] = static_cast<idx_t>(options.seed);
  settings[METIS_OPTION_UFACTOR] = static_cast<idx_t>(options.imbalance);
  auto size = static_cast<idx_t>(graph.size());
  std::vector<idx_t> positions(graph.size());

  const auto lock = lock_metis();
  if (METIS_NodeND(&size, starts.data(), neighbours.data(), nullptr, settings.data(), order.data(),
                   positions.data()) != METIS_OK) {
    throw std::bad_alloc();
  }
  return {order.begin(), order.end()};
}

}  // namespace tracekc
