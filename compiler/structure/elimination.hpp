#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "circuit/base/budget.hpp"
#include "compiler/structure/graph.hpp"

// An elimination order lists every vertex once; the first is eliminated first.

namespace tracekc {

enum class Greedy { MinDegree, MinFill };

struct GreedyOptions {
  Greedy rule = Greedy::MinFill;
  /// With a seed other than 0, ties are broken at random.
  std::uint64_t seed = 0;
  /// By vertex, if not empty: a vertex of a lower stage goes before any of a higher one.
  std::span<const std::uint8_t> stages = {};
  /// After this many steps of work, the vertices left follow by their scores at that time.
  std::uint64_t max_work = UINT64_MAX;
  Budget budget = {};
};

struct GreedyStatistics {
  std::uint64_t work = 0;
  /// How many vertices were still left when `max_work` ran out.
  Vertex unfinished = 0;
};

[[nodiscard]] std::vector<Vertex> greedy_order(const Graph& graph,
                                               const GreedyOptions& options = {},
                                               GreedyStatistics* statistics = nullptr);

/// What eliminating along an order does. Each vertex and its separator make a bag of a tree
/// decomposition, and the parents make a pseudo tree (a forest, if the graph is not connected).
class EliminationTree {
 public:
  /// The last `joined` vertices count as one clique, and so do all that are left once the
  /// separators hold `room` vertices between them. That bounds the work on graphs of large width.
  EliminationTree(const Graph& graph, std::vector<Vertex> order, Vertex joined = 0,
                  std::size_t room = SIZE_MAX);

  [[nodiscard]] const std::vector<Vertex>& order() const { return order_; }
  [[nodiscard]] Vertex position(Vertex vertex) const { return position_[vertex]; }
  /// The neighbours that `vertex` has when it is eliminated.
  [[nodiscard]] std::span<const Vertex> separator(Vertex vertex) const {
    const Vertex at = position_[vertex];
    return at < separators_.size() ? separators_[at] : std::span(order_).subspan(at + 1);
  }
  /// The first of its separator to be eliminated, or kNoVertex.
  [[nodiscard]] Vertex parent(Vertex vertex) const { return parent_[vertex]; }
  /// The induced width: the size of the largest separator.
  [[nodiscard]] std::uint32_t width() const;

 private:
  std::vector<Vertex> order_;
  std::vector<Vertex> position_;
  std::vector<Vertex> parent_;
  /// By position.
  Rows<Vertex> separators_;
};

}  // namespace tracekc
