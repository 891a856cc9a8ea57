#pragma once

#include <cstdint>
#include <vector>

#include "circuit/base/budget.hpp"
#include "compiler/formula/cnf.hpp"
#include "compiler/formula/part_label.hpp"

namespace tracekc::parts {

/// How the variable that cuts a part in two is chosen. All but the first are for measuring.
enum class CutRule : std::uint8_t {
  /// The one in the top bag that leaves the least estimated work after propagation.
  LeastWork,
  /// The one with the most occurrences in the top bag, which is how the search starts.
  TopBag,
  /// The one with the most occurrences.
  Occurrences,
};

/// The leaves of a decision tree over shown variables of `cnf`, the most work first. There are
/// `count` of them, or fewer where no constrained shown variable is left to decide.
[[nodiscard]] std::vector<Cube> choose_cubes(const Cnf& cnf, std::uint32_t count, CutRule rule,
                                             const Budget& budget);

}  // namespace tracekc::parts
