#pragma once

#include <optional>
#include <string>
#include <variant>

#include "query/verify.hpp"
#include "tools/cli/problem.hpp"

namespace tracekc::cli {

/// What a circuit is compared with.
using Reference = std::variant<Circuit, Problem>;

[[nodiscard]] Reference read_reference(const std::string& path, bool project, Console& console);

/// The variables over which the two are to be compared, with notes on where they disagree: an .nnf
/// file holds no shown set, and a d4 file not even a count. Empty where their shown sets differ.
[[nodiscard]] std::optional<Variables> common_variables(const Circuit& circuit,
                                                        Reference& reference, bool project,
                                                        const Console& console);

/// `circuit` is deterministic, and over the common variables.
[[nodiscard]] std::optional<Counterexample> compare(const Circuit& circuit, Reference reference,
                                                    Console& console);

}  // namespace tracekc::cli
