#include "compiler/search/guide.hpp"

#include <algorithm>
#include <cmath>

namespace tracekc::search {
namespace {

/// The maximal bags of an elimination tree, each named by the first of its own vertices.
class BagTree {
 public:
  explicit BagTree(const EliminationTree& tree)
      : tree_(tree),
        parent_(tree.order().size(), kNoVertex),
        weight_(tree.order().size()),
        bag_of_(tree.order().size(), kNoVertex) {
    for (const Vertex vertex : tree.order()) {
      if (bag_of_[vertex] == kNoVertex) bags_.push_back(bag_of_[vertex] = vertex);
      const Vertex parent = tree.parent(vertex);
      if (parent != kNoVertex && bag_of_[parent] == kNoVertex &&
          tree.separator(vertex).size() == tree.separator(parent).size() + 1) {
        bag_of_[parent] = bag_of_[vertex];
      }
    }
    for (const Vertex vertex : tree.order()) {
      const Vertex bag = bag_of_[vertex];
      ++weight_[bag];
      const Vertex parent = tree.parent(vertex);
      if (parent == kNoVertex || bag_of_[parent] == bag) continue;
      parent_[bag] = bag_of_[parent];
      weight_[parent_[bag]] += weight_[bag];
    }
    children_ = Rows<Vertex>::gather(parent_.size(), [&](auto put) {
      for (const Vertex bag : bags_) {
        if (parent_[bag] != kNoVertex) put(parent_[bag], bag);
      }
    });
  }

  [[nodiscard]] Guide guide(Var variables, Root root) const {
    Guide guide;
    guide.width = tree_.width();
    double cost = 0;
    std::vector<bool> placed(parent_.size());
    for (const Vertex bag : bags_) {
      cost += std::exp2(static_cast<double>(tree_.separator(bag).size()) - guide.width);
      if (parent_[bag] != kNoVertex) continue;
      walk(root == Root::Centre ? centre(bag) : bag, variables, placed, guide);
    }
    guide.log_cost = bags_.empty() ? 0 : guide.width + std::log2(cost);
    return guide;
  }

 private:
  [[nodiscard]] Vertex centre(Vertex top) const {
    for (Vertex bag = top;;) {
      const auto children = children_[bag];
      const auto heavy = std::ranges::find_if(
          children, [&](Vertex child) { return 2 * weight_[child] > weight_[top]; });
      if (heavy == children.end()) return bag;
      bag = *heavy;
    }
  }

  void walk(Vertex start, Var variables, std::vector<bool>& placed, Guide& guide) const {
    struct Step {
      Vertex bag;
      Vertex from;
      std::uint32_t depth;
    };
    std::vector<Step> stack = {{start, kNoVertex, 0}};
    while (!stack.empty()) {
      const Step step = stack.back();
      stack.pop_back();
      const auto place = [&](Vertex vertex) {
        if (placed[vertex] || vertex >= variables) return;
        placed[vertex] = true;
        guide.order.push_back(vertex + 1);
        guide.depths.push_back(step.depth);
      };
      const std::size_t first = guide.order.size();
      place(step.bag);
      for (const Vertex vertex : tree_.separator(step.bag)) place(vertex);
      std::ranges::sort(std::span(guide.order).subspan(first), std::greater(),
                        [&](Var variable) { return tree_.position(variable - 1); });

      const auto go = [&](Vertex next) {
        if (next != kNoVertex && next != step.from)
          stack.push_back({next, step.bag, step.depth + 1});
      };
      go(parent_[step.bag]);
      for (const Vertex child : children_[step.bag]) go(child);
    }
  }

  const EliminationTree& tree_;
  std::vector<Vertex> bags_;
  std::vector<Vertex> parent_;
  /// How many vertices are eliminated in a bag and below it.
  std::vector<Vertex> weight_;
  std::vector<Vertex> bag_of_;
  Rows<Vertex> children_;
};

}  // namespace

// As a clique, a long clause would cost quadratic time and hide all other structure. It has only
// two states anyway, true or not yet, which is what a link between its pieces stands for.
Graph primal_graph(const simplify::WorkingFormula& formula) {
  constexpr std::size_t kLongClause = 200;
  constexpr std::size_t kPiece = 8;
  Vertex vertices = formula.variables;
  Rows<Vertex> cliques;
  std::vector<Vertex> clique;
  for (const auto clause : formula.clauses) {
    clique.clear();
    for (const Lit literal : clause) {
      if (clause.size() > kLongClause && clique.size() == kPiece) {
        clique.push_back(vertices);
        cliques.add(clique);
        clique.assign(1, vertices++);
      }
      clique.push_back(literal.var() - 1);
    }
    cliques.add(clique);
  }
  return {vertices, cliques};
}

Guide make_guide(const EliminationTree& tree, Var variables, Root root) {
  return BagTree(tree).guide(variables, root);
}

}  // namespace tracekc::search
