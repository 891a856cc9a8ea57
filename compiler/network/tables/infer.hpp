#pragma once

#include <vector>

#include "circuit/base/budget.hpp"
#include "compiler/network/answer.hpp"
#include "compiler/network/network.hpp"

namespace tracekc {

struct TableOptions {
  /// An elimination order. Variables left out are eliminated before all of these. If it is empty,
  /// `cheap_order` chooses.
  std::vector<VariableId> order = {};
  Budget budget = {};
};

/// Answers a Probability by variable elimination and the other tasks on a join tree, for entries
/// that are not negative. Nothing underflows or overflows: work in doubles that does is done again
/// in Reals. Throws LimitReached, before it starts, if the tables would pass the memory limit.
[[nodiscard]] NetworkAnswer infer_by_tables(const Network& network, InferenceTask task,
                                            const Evidence& evidence = {},
                                            const TableOptions& options = {});

}  // namespace tracekc
