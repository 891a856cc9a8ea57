#pragma once

#include <cstdint>
#include <functional>
#include <string>

#include "compiler/database/database.hpp"

// The queries of Beame, Li, Roy and Suciu, whose lineages are in compiler/formula/lineages.hpp.

namespace tracekc::db {

/// The text of f(hk0, …, hkk), for an f over X0 … Xk written with |, &, ! and parentheses.
[[nodiscard]] std::string hk_query(std::string_view f, std::uint32_t k);

/// The full tables R, S1 … Sk and T over the values 1 to n. `probability` gives each tuple's as
/// text, in that order and row by row.
[[nodiscard]] Database hk_database(std::uint32_t k, std::uint32_t n,
                                   const std::function<std::string()>& probability,
                                   const Budget& budget = {});

}  // namespace tracekc::db
