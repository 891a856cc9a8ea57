#pragma once

#include <variant>

#include "circuit/base/source.hpp"
#include "circuit/circuit.hpp"
#include "compiler/formula/cnf.hpp"
#include "compiler/formula/expression.hpp"
#include "compiler/network/network.hpp"
#include "compiler/search/compile.hpp"
#include "tools/cli/console.hpp"

namespace tracekc::cli {

/// A network, and the variables of its circuit. An `elimination_order` for it lists the network's
/// own variables, numbered from 1.
struct NetworkProblem {
  Network network;
  Variables variables;
};

/// Whatever can be compiled.
using Problem = std::variant<Cnf, Dnf, Expression, NetworkProblem>;

/// The problem in `source`, whose kind the content tells. Without `project`, a shown set is
/// ignored.
[[nodiscard]] Problem read_problem(const Source& source, const Console& console,
                                   bool project = true);

[[nodiscard]] Variables& variables_of(Problem& problem);

/// Compiles within the console's budget and shows progress there; `options.progress` is called too.
[[nodiscard]] Circuit compile_problem(const Problem& problem, Console& console,
                                      CompileOptions options = {});

}  // namespace tracekc::cli
