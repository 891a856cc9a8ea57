#pragma once

#include <algorithm>
#include <vector>

#include "query/detail/setting.hpp"

namespace tracekc::verify {

/// Extends `literals` to the scope, each time by one under which `leads_on` is still true.
template <class LeadsOn>
Model descend(const Variables& variables, std::vector<Lit> literals, LeadsOn leads_on) {
  const detail::Assumed given(variables, literals);
  literals.assign(given.literals().begin(), given.literals().end());
  for (const Var variable : variables.scope()) {
    const Lit literal(variable, false);
    if (given.holds(literal) || given.forbids(literal)) continue;
    literals.push_back(literal);
    if (!leads_on(literals)) literals.back() = ~literal;
  }
  std::ranges::sort(literals);
  return literals;
}

}  // namespace tracekc::verify
