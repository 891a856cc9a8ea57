#pragma once

#include <optional>

#include "query/verify/sat.hpp"

namespace tracekc::verify {

/// A model of `clauses`, cut down to the scope, that does not satisfy `dnnf`; empty if there is
/// none.
[[nodiscard]] std::optional<Model> find_missing_model(const Circuit& dnnf, Clauses clauses,
                                                      const Budget& budget);

}  // namespace tracekc::verify
