#pragma once

#include <optional>

#include "query/verify.hpp"
#include "query/verify/sat.hpp"

namespace tracekc::verify {

/// A model of `dnnf` that no values of the hidden variables extend to a model of `clauses`; empty
/// if there is none. Every model of the clauses must be known to satisfy `dnnf`.
[[nodiscard]] std::optional<Model> find_unextendable(const Circuit& dnnf, Clauses clauses,
                                                     const CompareOptions& options);

}  // namespace tracekc::verify
