#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "compiler/network/network.hpp"

namespace tracekc::classic {

/// States for some of the variables. Variable v of a CNF is v - 1 here, and true is state 1.
class Assignment {
 public:
  explicit Assignment(std::size_t variables) : states_(variables), is_set_(variables) {}

  [[nodiscard]] bool is_set(VariableId variable) const { return is_set_[variable] != 0; }
  /// A variable that is not set has state 0.
  [[nodiscard]] std::span<const State> states() const { return states_; }

  void set(VariableId variable, State state) {
    states_[variable] = state;
    is_set_[variable] = 1;
  }
  void unset(VariableId variable) {
    states_[variable] = 0;
    is_set_[variable] = 0;
  }

  /// Sets the open variables of `scope` in every way, for as long as `visit()` returns true, and
  /// unsets them again. Tells whether it got through.
  template <class Visit>
  bool all_completions(const Network& network, std::span<const VariableId> scope, Visit visit) {
    const auto next = [&] {
      for (const VariableId variable : scope) {
        if (is_set(variable)) continue;
        if (++states_[variable] < network.variables[variable].size) return true;
        states_[variable] = 0;
      }
      return false;
    };
    bool going = visit();
    while (going && next()) going = visit();
    for (const VariableId variable : scope) {
      if (!is_set(variable)) states_[variable] = 0;
    }
    return going;
  }

 private:
  std::vector<State> states_;
  std::vector<std::uint8_t> is_set_;
};

/// Names the variable that a dynamic order should branch on next. A unit clause goes first, and
/// advice about a variable that is set, or is in another component, is ignored.
using Advice = std::function<VariableId(const Assignment&)>;

}  // namespace tracekc::classic
