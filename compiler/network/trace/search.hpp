#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "circuit/base/buffer.hpp"
#include "compiler/network/trace/plan.hpp"
#include "compiler/search/compile.hpp"

namespace tracekc {

/// The AND/OR graph of a search. For each variable, its subproblems follow one another as words:
///
///     the number of states that make no factor zero, and for each of them
///       the state,
///       the number of factors that it makes constant, and the numbers of those constants,
///       for each child of the variable, the number of a subproblem of that child.
///
/// A root has the one subproblem 0.
using SearchGraph = std::vector<Buffer<std::uint32_t>>;

/// The limits of a compilation, and its account of itself.
struct SearchWatch {
  Budget budget;
  std::function<void(const CompileStatistics&)> progress;
  CompileStatistics statistics = {};

  /// For work that holds `bytes` just now.
  void check(std::size_t bytes) const {
    budget.check();
    budget.check_memory(bytes);
    if (progress) progress(statistics);
  }
};

/// With a static order, all of a variable's subproblems can be searched together, from the top of
/// the tree down, so only one variable's cache is in use at a time. Gives nothing after
/// `max_steps`.
[[nodiscard]] std::optional<SearchGraph> search_network(const SearchPlan& plan, double max_steps,
                                                        SearchWatch& watch);

}  // namespace tracekc
