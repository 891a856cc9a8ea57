#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "compiler/simplify/clause_store.hpp"

namespace tracekc::simplify {

/// Clauses of `variable`, ascending, that leave it at most one value whatever the values of their
/// other variables, all of which satisfy `may_define`. Empty where none is found. It finds AND and
/// OR gates of any width, and any definition over a few variables.
[[nodiscard]] std::vector<ClauseStore::Id> find_definition(
    ClauseStore& store, Var variable, const std::function<bool(Var)>& may_define,
    std::uint64_t& ticks);

}  // namespace tracekc::simplify
