#pragma once

#include <string_view>
#include <vector>

#include "circuit/base/error.hpp"
#include "circuit/base/source.hpp"
#include "compiler/network/constraints.hpp"
#include "compiler/network/state_index.hpp"

namespace tracekc {

/// Adds `observation` unless `evidence` has it already. Throws an InputError, without a place,
/// where it has another state of the variable.
void add_observation(Evidence& evidence, Observation observation, const StateIndex& index);

/// Adds the observations in `A=yes,B=<5`. Its errors have no place either.
void parse_evidence(std::string_view text, const StateIndex& index, Evidence& evidence);

struct EvidenceRows {
  std::vector<Evidence> rows;
  /// Whether the file is a table or has several samples, and so asks for a list of answers.
  bool is_batch = false;
};

/// The evidence in a file, which is one of
/// - a CSV table: a header of variables, and in each row their states, or nothing where unobserved;
/// - a UAI evidence file, with or without a number of samples;
/// - `variable=state` pairs between commas or line ends.
[[nodiscard]] EvidenceRows read_evidence(const Source& source, const StateIndex& index,
                                         const Diagnostics& diagnostics = {});

/// A CNF over states. Clauses stand between `&` or line ends, in parentheses or not, and literals
/// between `|`. A literal is `A=yes`, `A!=yes` or `!A=yes`, and a line that starts with `#` is a
/// comment. A DIMACS file whose variables are named `A=yes` is read too.
[[nodiscard]] std::vector<StateClause> read_constraints(const Source& source,
                                                        const StateIndex& index,
                                                        const Diagnostics& diagnostics = {});

}  // namespace tracekc
