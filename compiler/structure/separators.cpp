#include "compiler/structure/separators.hpp"

#include <metis.h>

#include <algorithm>
#include <array>
#include <limits>
#include <new>
#include <numeric>

#include "circuit/base/error.hpp"
#include "compiler/structure/dissection.hpp"

namespace tracekc {
namespace {

class SeparatorSplitter {
 public:
  SeparatorSplitter(const Graph& graph, std::uint32_t seed)
      : graph_(&graph), taken_(graph.size()), queued_(graph.size()), local_(graph.size()) {
    METIS_SetDefaultOptions(settings_.data());
    settings_[METIS_OPTION_SEED] = static_cast<idx_t>(seed);
    settings_[METIS_OPTION_UFACTOR] = 300;
  }

  std::vector<Vertex> run(const Budget& budget) {
    std::vector<Vertex> part(graph_->size());
    std::iota(part.begin(), part.end(), 0);
    std::vector<Vertex> top_down;
    for (queue_components(part); !parts_.empty(); queue_components(part)) {
      budget.check();
      part = std::move(parts_.back());
      parts_.pop_back();
      for (const Vertex vertex : separator(part)) {
        taken_[vertex] = true;
        top_down.push_back(vertex);
      }
    }
    return {top_down.rbegin(), top_down.rend()};
  }

 private:
  void queue_components(const std::vector<Vertex>& vertices) {
    for (const Vertex vertex : vertices) queued_[vertex] = taken_[vertex];
    for (const Vertex start : vertices) {
      if (queued_[start]) continue;
      queued_[start] = true;
      std::vector<Vertex>& component = parts_.emplace_back(1, start);
      for (std::size_t next = 0; next < component.size(); ++next) {
        for (const Vertex other : graph_->neighbours(component[next])) {
          if (!queued_[other]) component.push_back(other);
          queued_[other] = true;
        }
      }
    }
  }

  /// Never empty. `part` is connected.
  std::vector<Vertex> separator(const std::vector<Vertex>& part) {
    auto size = static_cast<idx_t>(part.size());
    for (idx_t index = 0; index < size; ++index) local_[part[index]] = index;
    std::vector<idx_t> starts = {0};
    std::vector<idx_t> neighbours;
    std::vector<Vertex> chosen;
    for (const Vertex vertex : part) {
      for (const Vertex other : graph_->neighbours(vertex)) {
        if (!taken_[other]) neighbours.push_back(local_[other]);
      }
      // A vertex next to all others is in every separator; this also settles cliques.
      if (std::ssize(neighbours) - starts.back() == size - 1) chosen.push_back(vertex);
      starts.push_back(static_cast<idx_t>(neighbours.size()));
    }
    if (!chosen.empty()) return chosen;

    std::vector<idx_t> sides(part.size());
    idx_t separator_size = 0;
    const auto lock = lock_metis();
    if (METIS_ComputeVertexSeparator(&size, starts.data(), neighbours.data(), nullptr,
                                     settings_.data(), &separator_size, sides.data()) != METIS_OK) {
      throw std::bad_alloc();
    }
    constexpr idx_t kInSeparator = 2;
    for (idx_t index = 0; index < size; ++index) {
      if (sides[index] == kInSeparator) chosen.push_back(part[index]);
    }
    if (chosen.empty()) chosen.push_back(part[part.size() / 2]);
    return chosen;
  }

  const Graph* graph_;
  std::array<idx_t, METIS_NOPTIONS> settings_{};
  std::vector<std::vector<Vertex>> parts_;
  std::vector<bool> taken_;
  std::vector<bool> queued_;
  std::vector<idx_t> local_;
};

}  // namespace

std::vector<Vertex> separator_order(const Graph& graph, std::uint32_t seed, const Budget& budget) {
  if (graph.num_edges() > std::numeric_limits<idx_t>::max() / 4) {
    throw LimitReached("the graph has too many edges to find separators");
  }
  return SeparatorSplitter(graph, seed).run(budget);
}

}  // namespace tracekc
