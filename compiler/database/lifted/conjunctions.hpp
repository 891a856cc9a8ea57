#pragma once

#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "compiler/database/lifted/effort.hpp"
#include "compiler/database/query.hpp"

// What can be proved of conjunctive queries from their text alone. It holds on every database and
// for all values of the parameters, which may equal each other or any constant.

namespace tracekc::db {

/// Whether `b` maps into `a`, so that `b` holds wherever `a` does.
[[nodiscard]] bool implies(const Conjunction& a, const Conjunction& b, Effort& effort);

/// An equivalent query with no atom to spare, in parts that share no variable.
[[nodiscard]] std::vector<Conjunction> minimal_components(Conjunction atoms, Effort& effort);

/// The connected components of a graph on 0 to `count` - 1, each ascending.
[[nodiscard]] std::vector<std::vector<std::size_t>> connected_groups(
    std::size_t count, Effort& effort,
    const std::function<bool(std::size_t, std::size_t)>& adjacent);

/// False only where no tuple can match both.
[[nodiscard]] bool may_share_tuple(const Atom& a, const Atom& b);

/// The variables that occur in every one of `atoms`.
[[nodiscard]] std::vector<Term> root_variables(const Conjunction& atoms);

/// A root variable for each of `queries`, such that setting them all to one value and setting them
/// all to another give queries with no tuple in common.
[[nodiscard]] std::optional<std::vector<Term>> find_separator(std::span<const Conjunction> queries,
                                                              Effort& effort);

}  // namespace tracekc::db
