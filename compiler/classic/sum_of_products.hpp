#pragma once

#include <span>

#include "compiler/classic/domains.hpp"
#include "compiler/classic/meter.hpp"
#include "compiler/classic/orders.hpp"
#include "compiler/classic/residual.hpp"
#include "compiler/classic/search_tree.hpp"
#include "compiler/classic/solution.hpp"

// The sum, over all assignments, of the product of a network's factors. No entry is negative.

namespace tracekc::classic {

/// SUMPROD-DPLL-Cache. A factor leaves its component as soon as it is constant.
[[nodiscard]] Solution sum_by_dpll(const Network& network, SemiringKind semiring,
                                   const Branching& branching, Meter& meter);

/// Variable elimination along `order`, or with `join` the join-tree algorithm, which gives all
/// marginals too in the semirings that add.
[[nodiscard]] Solution sum_by_messages(const Network& network, SemiringKind semiring,
                                       const std::vector<VariableId>& order, bool join,
                                       Meter& meter);

/// Depth-first search along `tree`: recursive conditioning, AND/OR search and their relatives.
[[nodiscard]] Solution sum_by_search(const Network& network, SemiringKind semiring,
                                     const SearchTree& tree, Lookahead lookahead, Meter& meter);

/// Makes the moves in turn, and those after a conditioning once for each state.
[[nodiscard]] Solution sum_by_conditioning(const Network& network, SemiringKind semiring,
                                           std::span<const Move> moves, Meter& meter);

}  // namespace tracekc::classic
