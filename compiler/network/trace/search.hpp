#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "circuit/base/buffer.hpp"
#include "compiler/network/trace/plan.hpp"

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

/// With a static order, all of a variable's subproblems can be searched together, from the top of
/// the tree down, so only one variable's cache is in use at a time. Gives nothing after
/// `max_steps`.
[[nodiscard]] std::optional<SearchGraph> search_network(const SearchPlan& plan, double max_steps,
                                                        const Budget& budget);

}  // namespace tracekc
