#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "compiler/classic/clause.hpp"
#include "compiler/classic/meter.hpp"
#include "compiler/classic/solution.hpp"
#include "compiler/structure/graph.hpp"

// The algorithms of Rish and Dechter. Every `order` is an elimination order, in which variable v is
// vertex v - 1: the reverse of their orderings. A query is a clause, in any form.

namespace tracekc::classic {

/// DR, or with a `bound` on the length of resolvents BDR: a formula equivalent to `cnf`. If the
/// empty clause was derived, it is the only clause.
[[nodiscard]] Cnf directional_extension(const Cnf& cnf, const std::vector<Vertex>& order,
                                        std::uint32_t bound, Meter& meter);

/// Find-model, and on to the next model until there are `limit`. It meets no dead end, since
/// `extension` is a directional extension along `order`; otherwise it throws an Error.
[[nodiscard]] std::vector<std::vector<Lit>> find_models(const Cnf& extension,
                                                        const std::vector<Vertex>& order,
                                                        std::uint64_t limit, Meter& meter);

/// DR, with up to `models` models. For each query it resumes with the negated literals.
[[nodiscard]] Solution directional_resolution(const Cnf& cnf, const std::vector<Vertex>& order,
                                              std::uint64_t models, std::span<const Clause> queries,
                                              Meter& meter);

struct DavisPutnamOptions {
  /// Conflict-directed backjumping. It does not combine with `bound`.
  bool backjump = false;
  /// Makes it DCDR, which resolves over each variable that has at most this many neighbours.
  std::optional<std::uint32_t> bound = {};
};

/// DP with the 2-literal-clause heuristic, whose ties go to the last variable of `order`.
/// The extension is the conditional one: it has a unit clause for each variable that was set.
[[nodiscard]] Solution davis_putnam(const Cnf& cnf, const std::vector<Vertex>& order,
                                    const DavisPutnamOptions& options, Meter& meter);

/// The most variables in a clique of tree clustering.
inline constexpr std::size_t kMaxCliqueSize = 64;

/// TC: each clique holds the assignments to its variables that extend to a model.
[[nodiscard]] Solution cluster_models(const Cnf& cnf, const std::vector<Vertex>& order,
                                      std::span<const Clause> queries, Meter& meter);

/// CTC: each clique holds the prime implicates over its variables. The extension is all of those.
[[nodiscard]] Solution cluster_clauses(const Cnf& cnf, const std::vector<Vertex>& order,
                                       std::span<const Clause> queries, Meter& meter);

}  // namespace tracekc::classic
