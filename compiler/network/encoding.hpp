#pragma once

#include <optional>
#include <span>
#include <vector>

#include "circuit/base/budget.hpp"
#include "circuit/base/variables.hpp"
#include "compiler/formula/cnf.hpp"
#include "compiler/network/network.hpp"

// A network becomes a Boolean function with one model for each assignment of non-zero weight, and
// that model has the same weight. Its first variables are the states: the one at place i of
// `state_offsets` is variable i + 1. The parameters, which carry the weights, follow.

namespace tracekc {

/// One Boolean variable for each state, named `variable=state`, and an attachment from which
/// `encoded_variables` gets the network's variables back.
[[nodiscard]] Variables state_variables(std::span<const DiscreteVariable> variables);

/// Adds a variable whose weight is `value`, by its shortest decimal, where true and 1 where false.
Var add_parameter(Variables& variables, double value);

/// The network's variables, if these are the variables of an encoding.
/// Throws an InputError where the attachment is damaged.
[[nodiscard]] std::optional<std::vector<DiscreteVariable>> encoded_variables(
    const Variables& variables);

/// A weighted CNF for `network`. A zero becomes a clause and a 1 nothing. Each factor is read as a
/// decision tree that skips the variables which do not matter in a context, and states with equal
/// subtrees share a branch; each other leaf becomes a parameter that is equivalent to its path.
[[nodiscard]] Cnf to_cnf(const Network& network, const Budget& budget = {});

}  // namespace tracekc
