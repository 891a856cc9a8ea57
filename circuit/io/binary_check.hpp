#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "circuit/circuit.hpp"

namespace tracekc {

/// How far past the last edge `check_arrays` reads. What it finds there does not matter.
inline constexpr std::size_t kEdgesReadAhead = 4;

/// The arrays of a .kc file, of which only the lengths are known to be right.
struct BinaryArrays {
  /// For each node and one more, its tag and the index of its first edge.
  std::span<const std::uint32_t> nodes;
  std::span<const NodeId> edges;
  NodeId root;
};

enum class Soundness : std::uint8_t { BadNodes, BadEdges, HasOrphans, Sound };

/// Checks what passes rely on: each node's kind, variable and number of children; that children
/// come first; that no constant is left to fold and no literal to merge; and, where the circuit is
/// `vouched` to be decomposable, that no node has more variables than the scope. Orphans are nodes
/// with no parent, other than the root and the constants.
[[nodiscard]] Soundness check_arrays(const BinaryArrays& arrays, const Variables& variables,
                                     bool vouched);

}  // namespace tracekc
