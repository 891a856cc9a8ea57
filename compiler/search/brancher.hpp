#pragma once

#include <cstdint>
#include <vector>

#include "compiler/sat/solver.hpp"
#include "compiler/search/component_splitter.hpp"

namespace tracekc::search {

/// What counts for a variable, in units of one occurrence in the component.
struct BranchingWeights {
  /// Against it, for each bag that it lies deeper in the decomposition.
  double depth = 1e6;
  /// For it, if it took part in all recent conflicts.
  double activity = 100;
};

/// Chooses the shown variable of a component to decide next.
class Brancher {
 public:
  /// `depths` is by variable, from variable 1.
  Brancher(const Incidence& incidence, const std::vector<std::uint32_t>& depths,
           const BranchingWeights& weights);

  [[nodiscard]] Var choose(Component component, const ComponentSplitter& splitter,
                           const sat::Solver& solver);
  [[nodiscard]] std::uint64_t ticks() const { return ticks_; }

 private:
  struct Place {
    std::uint32_t depth;
    /// The first variable after this one that lies no deeper than it: the end of its subtree.
    std::uint32_t occurrences;
  };

  const Incidence* incidence_;
  BranchingWeights weights_;
  std::vector<Place> places_;
  std::uint64_t ticks_ = 0;
};

}  // namespace tracekc::search
