#pragma once

#include <functional>

#include "compiler/database/instance.hpp"

namespace tracekc::db {

struct LineageOptions {
  /// A tuple of probability 0 or 1 stays a variable, so that it can be given another later.
  /// Otherwise it is a constant, as the tuples of a certain table always are.
  bool keep_sure_tuples = true;
  Budget budget = {};
};

/// Calls `visit` with each possible answer and its lineage: the condition on the tuples under which
/// the query returns it. A query with no head variables has exactly one.
///
/// The variables are the tuples that the lineage mentions, with their names and probabilities, in
/// the order of the relations' names and then of the rows.
void for_each_lineage(const Instance& instance,
                      const std::function<void(const Answer&, const Expression&)>& visit,
                      const LineageOptions& options = {});

}  // namespace tracekc::db
