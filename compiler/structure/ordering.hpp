#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "circuit/base/budget.hpp"
#include "compiler/formula/cnf.hpp"
#include "compiler/structure/graph.hpp"

// Every order here is an elimination order: its first vertex is eliminated first, and a search
// decides it last. Dechter's orderings are the reverse.

namespace tracekc {

enum class Heuristic : std::uint8_t {
  MinFill,
  MinDegree,
  /// The least degree, without joining the neighbours of what is removed.
  MinWidth,
  MaxCardinality,
  /// The fewest pairs of clauses that clash on the variable. It needs a CNF.
  MinDiversity,
  /// Balanced separators, each after the parts that it separates: a small height.
  Hypergraph,
};

/// "min-fill" and so on, in the order of the enumeration.
[[nodiscard]] std::vector<std::string> heuristic_names();
/// Throws an InputError for any other name.
[[nodiscard]] Heuristic heuristic_named(std::string_view name);

struct OrderingOptions {
  Heuristic heuristic = Heuristic::MinFill;
  /// Min-fill, min-degree and separators break ties at random on all tries but the first. The
  /// least width wins, then the least height; for separators the height comes first.
  std::uint32_t tries = 1;
  std::uint64_t seed = 0;
  Budget budget = {};
};

/// Throws an InputError for min-diversity.
[[nodiscard]] std::vector<Vertex> find_order(const Graph& graph,
                                             const OrderingOptions& options = {});
/// An order of the primal graph of `cnf`, in which variable v is vertex v - 1.
[[nodiscard]] std::vector<Vertex> find_order(const Cnf& cnf, const OrderingOptions& options = {});

/// The vertices that `listed` leaves out, by min-fill, and then those that it has.
/// Throws an InputError where it repeats a vertex, or has one that the graph lacks.
[[nodiscard]] std::vector<Vertex> completed_order(const Graph& graph, std::vector<Vertex> listed,
                                                  const Budget& budget = {});

/// The largest product of a variable's positive and negative occurrences in the clauses whose
/// first variable in `order` it is.
[[nodiscard]] std::uint64_t diversity(const Cnf& cnf, const std::vector<Vertex>& order);

/// The place of each vertex in `order`.
[[nodiscard]] std::vector<Vertex> positions_in(const std::vector<Vertex>& order);

}  // namespace tracekc
