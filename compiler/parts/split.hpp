#pragma once

#include <cstdint>
#include <vector>

#include "circuit/base/budget.hpp"
#include "circuit/base/output.hpp"
#include "compiler/formula/cnf.hpp"
#include "compiler/parts/label.hpp"

namespace tracekc::parts {

struct SplitOptions {
  /// From 1 to `kMaxParts`.
  std::uint32_t parts = 2;
  Budget budget = {};
};

/// The label that `cnf` has if it is an intact part, and otherwise that of a whole formula.
[[nodiscard]] Label label_of(const Cnf& cnf);

/// Cuts `cnf` on shown variables into parts that share no model and have all of them between them.
/// Those with the most estimated work come first. There are fewer than were asked for where the
/// formula has too few variables to decide; an unsatisfiable one may stay a single part.
[[nodiscard]] std::vector<Label> split(const Cnf& cnf, const SplitOptions& options = {});

/// The part of `cnf` that `label` describes, ready to be compiled for a Merger or split again.
/// `label` comes from splitting `cnf`, once or more.
[[nodiscard]] Cnf part_of(const Cnf& cnf, const Label& label);

/// In DIMACS, with the label that is attached to `part` as the first line.
void write_part(const Cnf& part, Output& out);

}  // namespace tracekc::parts
