#pragma once

#include <optional>
#include <set>
#include <utility>
#include <vector>

#include "compiler/classic/cache.hpp"
#include "compiler/classic/counting.hpp"
#include "compiler/classic/residual.hpp"

namespace tracekc::classic {

/// Algorithms 6 to 9 of Bacchus, Dalmao and Pitassi. A frame is one call of the recursion, and
/// `open_` is its Φ without the known components. The `Algebra` says what the values are:
/// - `states(variable)`, `zero()`, `is_zero(value)`, and `is_full(sum)` if no term can change it;
/// - `weight(split)`: the product of the settled edges and the freed variables;
/// - `product(weight, values)`, and `add(sum, variable, state, value)` for each state in turn.
template <class Algebra>
class ComponentSearch {
 public:
  using Value = typename Algebra::Value;

  ComponentSearch(Residual& residual, Algebra& algebra, Scheme scheme, Meter& meter)
      : residual_(residual), algebra_(algebra), scheme_(scheme), meter_(meter), cache_(meter) {}

  [[nodiscard]] Value run() {
    begin_frame(residual_.whole(), kNone);
    while (true) {
      if (has_next()) {
        const std::size_t index = open_.extract(open_.begin()).value().second;
        ++meter_.counts.nodes;
        begin_frame(components_[index].part, index);
        continue;
      }
      Frame& frame = frames_.back();
      for (std::size_t index = frame.branch; index < components_.size(); ++index) {
        open_.erase(rank_of(index));
      }
      if (failed_ < frame.branch) {
        // A component from further up is zero, so this one's value is neither known nor needed.
        open_.insert(rank_of(frame.component));
        end_frame();
        continue;
      }
      Value value = branch_value(frame);
      if (frame.component == kNone) return value;
      algebra_.add(frame.sum, frame.part.variable, frame.state, value);
      if (++frame.state < algebra_.states(frame.part.variable) && !algebra_.is_full(frame.sum)) {
        begin_branch(frame);
      } else {
        finish_component();
      }
    }
  }

 private:
  static constexpr std::size_t kNone = SIZE_MAX;

  struct Component {
    Residual::Part part;
    std::optional<Value> value = {};
    /// Its entry in the cache, if it made one.
    const Key* entry = nullptr;
  };
  struct Frame {
    Residual::Part part;
    std::size_t component;
    /// Where the components of all its branches start, and those of the current one.
    std::size_t first;
    std::size_t branch;
    State state;
    Value sum;
    Value weight;
  };

  [[nodiscard]] std::pair<double, std::size_t> rank_of(std::size_t index) const {
    return {scheme_.interleave ? components_[index].part.rank : -static_cast<double>(index), index};
  }
  [[nodiscard]] bool has_next() const {
    return failed_ == kNone && !open_.empty() &&
           (scheme_.interleave || open_.begin()->second >= frames_.back().branch);
  }

  void begin_frame(Residual::Part part, std::size_t component) {
    keep_largest(meter_.counts.height, frames_.size());
    meter_.hold(sizeof(Frame));
    frames_.push_back(
        {part, component, components_.size(), 0, 0, algebra_.zero(), algebra_.zero()});
    begin_branch(frames_.back());
  }

  void begin_branch(Frame& frame) {
    meter_.step();
    if (frame.component != kNone) residual_.assignment().set(frame.part.variable, frame.state);
    frame.branch = components_.size();
    const Residual::Split& split = residual_.split(frame.part, scheme_.decompose);
    if (split.violated) {
      ++meter_.counts.dead_ends;
      failed_ = frame.branch;
      return;
    }
    frame.weight = algebra_.weight(split);
    for (const Residual::Part& part : split.parts) {
      const std::size_t index = components_.size();
      meter_.hold(sizeof(Component));
      components_.push_back({part});
      const Value* const known =
          scheme_.caching == Caching::None ? nullptr : cache_.find(residual_.key(part));
      if (known != nullptr) {
        learn(index, *known);
      } else {
        open_.insert(rank_of(index));
      }
    }
  }

  void learn(std::size_t index, Value value) {
    if (algebra_.is_zero(value)) failed_ = index;
    components_[index].value = std::move(value);
  }

  Value branch_value(const Frame& frame) {
    if (std::exchange(failed_, kNone) != kNone) return algebra_.zero();
    std::vector<const Value*> values;
    for (std::size_t index = frame.branch; index < components_.size(); ++index) {
      values.push_back(&*components_[index].value);
    }
    return algebra_.product(frame.weight, values);
  }

  void finish_component() {
    const std::size_t index = frames_.back().component;
    learn(index, std::move(frames_.back().sum));
    end_frame();
    if (scheme_.caching == Caching::None) return;
    Component& component = components_[index];
    component.entry = &cache_.add(residual_.key(component.part), *component.value);
  }

  void end_frame() {
    for (; components_.size() > frames_.back().first; components_.pop_back()) {
      const Key* const entry = components_.back().entry;
      if (scheme_.caching == Caching::Forget && entry != nullptr) cache_.remove(*entry);
      meter_.release(sizeof(Component));
    }
    residual_.assignment().unset(frames_.back().part.variable);
    frames_.pop_back();
    meter_.release(sizeof(Frame));
  }

  Residual& residual_;
  Algebra& algebra_;
  Scheme scheme_;
  Meter& meter_;
  Cache<Value> cache_;
  std::vector<Frame> frames_;
  std::vector<Component> components_;
  std::set<std::pair<double, std::size_t>> open_;
  /// The component that makes Φ zero, if there is one.
  std::size_t failed_ = kNone;
};

}  // namespace tracekc::classic
