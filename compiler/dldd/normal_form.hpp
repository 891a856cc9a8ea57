#pragma once

#include "circuit/builder.hpp"
#include "compiler/formula/expression.hpp"
#include "compiler/search/compile.hpp"

namespace tracekc::dldd {

/// Whether `node` is a DNF or a CNF: an Or of terms, or an And of clauses.
[[nodiscard]] bool is_normal_form(const ExpressionBuilder& nodes, ExprId node);

/// Compiles a DNF or a CNF with the CNF engine, into `trace`. A DNF is the negation of a CNF, and
/// the negation is pushed to the leaves: decisions stay and each And becomes an IndependentOr, so
/// that the DLDD has the size of the engine's decision-DNNF.
NodeId compile_normal_form(const ExpressionBuilder& nodes, ExprId node, CircuitBuilder& trace,
                           const CompileOptions& options);

}  // namespace tracekc::dldd
