#pragma once

#include <cstddef>

#include "circuit/circuit.hpp"

namespace tracekc {

/// How far past the last edge `check_links` reads. What it finds there does not matter.
inline constexpr std::size_t kEdgesReadAhead = 4;

struct LinkReport {
  bool sound;
  /// False where a node other than the root and the constants has none.
  bool all_have_parents;
};

/// Checks what passes rely on in a circuit whose nodes each have the right shape: that children
/// come before their parents, no constant or literal is left to fold or merge, and, where the
/// circuit is `vouched` to be decomposable, no node has more variables than the scope.
[[nodiscard]] LinkReport check_links(const Circuit& circuit, bool vouched);

}  // namespace tracekc
