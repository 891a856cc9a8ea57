#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "circuit/base/budget.hpp"
#include "compiler/network/network.hpp"
#include "compiler/network/residuals.hpp"
#include "compiler/structure/pseudo_tree.hpp"

namespace tracekc {

/// What is known before a network is searched along a pseudo tree.
struct SearchPlan {
  struct PlannedFactor {
    /// In the order in which the search assigns them.
    std::vector<VariableId> scope;
    FactorResiduals residuals;
    /// Constants are numbered through all factors: this is the number of its zero.
    std::uint32_t first_constant;
  };

  /// A factor, and how many of its variables lie above some place in the tree.
  struct FactorLevel {
    std::uint32_t factor;
    std::uint32_t level;
  };

  struct Place {
    /// The factors that have this variable.
    std::vector<FactorLevel> touched;
    /// The factors with variables both above and at or below this one. What is left of them
    /// identifies a subproblem. Absent where they are too many, and the context serves instead.
    std::optional<std::vector<FactorLevel>> open;
  };

  /// `searched` must outlive it.
  SearchPlan(const Network& searched, const std::vector<VariableId>& order, const Budget& budget);

  const Network* network;
  PseudoTree tree;
  std::vector<PlannedFactor> factors;
  /// By variable.
  std::vector<Place> places;
};

}  // namespace tracekc
