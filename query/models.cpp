#include "query/models.hpp"

#include "query/detail/setting.hpp"
#include "query/detail/walker.hpp"

namespace tracekc {

// An odometer: the free variables turn fastest, and then the walk's choices from the last.
struct ModelEnumerator::State {
  struct Choice {
    std::size_t index;
    std::size_t options;
  };

  State(const Circuit& circuit, const QueryOptions& options)
      : dnnf(detail::assumed_dnnf(circuit, options)),
        budget(options.budget),
        walker(dnnf),
        finished(dnnf.root() == kFalse) {}

  bool turn_free_variables() {
    for (std::size_t at = free.size(); at > 0; --at) {
      Lit& literal = walker[free[at - 1]];
      literal = ~literal;
      if (literal.positive()) return true;
    }
    return false;
  }

  bool turn_choices() {
    while (!choices.empty() && ++choices.back().index == choices.back().options) choices.pop_back();
    return !choices.empty();
  }

  void follow_choices() {
    std::size_t made = 0;
    free = walker.walk(dnnf.root(), [&](NodeId node) {
      if (made == choices.size()) choices.push_back({0, dnnf.children(node).size()});
      return choices[made++].index;
    });
    for (const Var variable : free) walker[variable] = Lit(variable, false);
  }

  Circuit dnnf;
  Budget budget;
  detail::Walker walker;
  std::vector<Choice> choices;
  std::span<const Var> free;
  std::size_t given = 0;
  bool finished;
};

ModelEnumerator::ModelEnumerator(const Circuit& circuit, const QueryOptions& options)
    : state_(std::make_unique<State>(circuit, options)) {}
ModelEnumerator::ModelEnumerator(ModelEnumerator&&) noexcept = default;
ModelEnumerator& ModelEnumerator::operator=(ModelEnumerator&&) noexcept = default;
ModelEnumerator::~ModelEnumerator() = default;

const Model* ModelEnumerator::next() {
  State& state = *state_;
  if (state.finished) return nullptr;
  if (state.given % 16 == 0) state.budget.check();
  if (!state.turn_free_variables()) {
    state.finished = state.given != 0 && !state.turn_choices();
    if (state.finished) return nullptr;
    state.follow_choices();
  }
  ++state.given;
  return &state.walker.model();
}

}  // namespace tracekc
