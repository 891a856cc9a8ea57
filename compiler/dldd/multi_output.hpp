#pragma once

#include <cstdint>
#include <vector>

#include "circuit/base/budget.hpp"
#include "circuit/diagram.hpp"
#include "compiler/formula/lineages.hpp"

// Section 5 of Beame, Li, Roy and Suciu: FBDDs whose outputs are Hk0 … Hkk, named so.

namespace tracekc {

struct MultiOutputOptions {
  /// The partial assignment θ. It is substituted, so the diagram never tests its variables.
  std::vector<Lit> restriction = {};
  std::uint64_t max_nodes = 100'000'000;
  Budget budget = {};
};

/// The most transversals of θ that share no row and no column (Definition 5.3).
[[nodiscard]] std::uint32_t independent_transversals(const HkTuples& tuples,
                                                     const std::vector<Lit>& restriction);

/// Lemma 5.4: an OBDD for Hk0[θ] … Hkk[θ] with at most 2^(k+t+3) nodes for each variable, where θ
/// has t independent transversals.
[[nodiscard]] MultiFbdd transversal_diagram(const HkTuples& tuples,
                                            const MultiOutputOptions& options = {});

/// Theorem 3.3: from an FBDD of N nodes for f(Hk0, …, Hkk), where f depends on all its inputs, an
/// FBDD of O(k·2^k·n³·N) nodes for Hk0[θ] … Hkk[θ]. It keeps the weights of `fbdd`.
///
/// Only the size rests on what `fbdd` computes. Throws an InputError where it is not an FBDD over
/// the tuples, or reaches a sink before any such f could be known.
[[nodiscard]] MultiFbdd to_multi_output(const Circuit& fbdd, const HkTuples& tuples,
                                        const MultiOutputOptions& options = {});

}  // namespace tracekc
