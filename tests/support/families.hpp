#pragma once

#include "tests/support/reference_counter.hpp"
#include "tests/support/truth.hpp"

namespace tracekc::test {

/// Of about `size` variables, from one of several families: uniform, banded, tied blocks, gates,
/// parities, feature trees, colourings and matchings. Variables are shuffled and signs flipped.
[[nodiscard]] Formula random_formula(Random& random, int size);

}  // namespace tracekc::test
