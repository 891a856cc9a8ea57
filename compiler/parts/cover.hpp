#pragma once

#include <span>
#include <string>

#include "compiler/formula/part_label.hpp"

namespace tracekc::parts {

/// A part, and what stands for it in messages.
struct NamedLabel {
  Label label;
  std::string file;
};

/// Throws an InputError that names the culprit unless `parts` make up the part or formula that the
/// first `depth` steps of their labels describe, each piece of it once. There is at least one.
void check_cover(std::span<const NamedLabel> parts, std::size_t depth);

}  // namespace tracekc::parts
