#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "circuit/circuit.hpp"
#include "query/detail/setting.hpp"

namespace tracekc::detail {

/// Reads models off a d-DNNF, by going from the top to all children of an And and to one child of
/// any other node. Different choices give different models.
class Walker {
 public:
  /// `dnnf` must outlive this.
  explicit Walker(const Circuit& dnnf) : dnnf_(&dnnf) {
    for (const Var variable : dnnf.variables().scope()) {
      positions_.resize(variable + 1);
      positions_[variable] = static_cast<std::uint32_t>(model_.size());
      model_.emplace_back(variable, false);
    }
  }

  /// Sets the literals that the walk from `top`, which is not kFalse, meets. Where there is a
  /// choice, `choose(node)` gives the index of a child. Equal choices so far lead to the same next
  /// one. Returns the variables that are left free, ascending; they keep their old values.
  template <class Choose>
  std::span<const Var> walk(NodeId top, Choose choose) {
    const Circuit& dnnf = *dnnf_;
    met_.assign(model_.size(), 0);
    for (pending_ = {top}; !pending_.empty();) {
      const NodeId node = pending_.back();
      pending_.pop_back();
      const auto children = dnnf.children(node);
      if (dnnf.kind(node) == Kind::Literal) {
        meet(dnnf.literal(node));
      } else if (dnnf.kind(node) == Kind::And) {
        pending_.insert(pending_.end(), children.begin(), children.end());
      } else if (!children.empty()) {
        const std::size_t index = children[0] == kFalse   ? 1
                                  : children[1] == kFalse ? 0
                                                          : choose(node);
        if (dnnf.kind(node) == Kind::Decision) meet({dnnf.variable(node), index == 1});
        pending_.push_back(children[index]);
      }
    }
    free_.clear();
    for (std::size_t at = 0; at < model_.size(); ++at) {
      if (met_[at] == 0) free_.push_back(model_[at].var());
    }
    return free_;
  }

  /// The current model's literal of a variable in scope.
  Lit& operator[](Var variable) { return model_[positions_[variable]]; }
  [[nodiscard]] const Model& model() const { return model_; }

 private:
  void meet(Lit literal);

  const Circuit* dnnf_;
  Model model_;
  std::vector<std::uint32_t> positions_;
  std::vector<std::uint8_t> met_;
  std::vector<Var> free_;
  std::vector<NodeId> pending_;
};

inline void Walker::meet(Lit literal) {
  const std::uint32_t at = positions_[literal.var()];
  if (met_[at] != 0) refuse_undecomposable();
  met_[at] = 1;
  model_[at] = literal;
}

}  // namespace tracekc::detail
