#include "query/evidence/plan.hpp"

#include <algorithm>
#include <limits>
#include <vector>

namespace tracekc {
namespace {

class EvidencePlanner {
 public:
  EvidencePlanner(const Circuit& circuit, Var columns)
      : circuit_(&circuit), plan_{.columns = columns, .slots = columns + 1} {}

  std::optional<EvidencePlan> run(const Budget& budget) && {
    if (!read_weights()) return std::nullopt;
    budget.check_memory(sizeof(Product) * circuit_->num_nodes());
    find_chains();
    products_.reserve(circuit_->num_nodes());
    products_.push_back({Real()});
    products_.push_back({Real::one()});
    for (NodeId node = kTrue + 1; node < circuit_->num_nodes(); ++node) {
      if (node % 65'536 == 0) budget.check();
      const std::optional<Product> product = product_of(node);
      if (!product) return std::nullopt;
      products_.push_back(*product);
    }
    const Product& root = products_[circuit_->root()];
    if (circuit_->root() != kFalse && root.variables != circuit_->variables().count) {
      return std::nullopt;
    }
    plan_.total = root.weight;
    add_product(root.slots);
    return std::move(plan_);
  }

 private:
  using Slots = std::array<std::uint32_t, 3>;

  /// A node's value is `weight` times those of its slots.
  struct Product {
    Real weight;
    Slots slots = {};
    /// How many the node mentions. In a decomposable circuit, equal counts show smoothness.
    Var variables = 0;
  };

  enum class Use : std::uint8_t { None, AsOneLow, Other };

  bool read_weights() {
    const Variables& variables = circuit_->variables();
    if (!variables.weights || variables.shown) return false;
    weights_.resize(literal_codes(variables.count));
    for (Var variable = 1; variable <= variables.count; ++variable) {
      const WeightPair& pair = variables.weights->of(variable);
      for (const Lit literal : {Lit(variable, true), Lit(variable, false)}) {
        weights_[literal.code()] = pair.of(literal) == 1 ? Real::one() : Real(pair.of(literal));
      }
    }
    return std::ranges::none_of(weights_, &Real::is_negative);
  }

  /// A decision that is only the low branch of another becomes part of that one's sum.
  void find_chains() {
    uses_.resize(circuit_->num_nodes());
    for (NodeId node = 0; node < circuit_->num_nodes(); ++node) {
      bool low = circuit_->kind(node) == Kind::Decision;
      for (const NodeId child : circuit_->children(node)) {
        uses_[child] = low && uses_[child] == Use::None ? Use::AsOneLow : Use::Other;
        low = false;
      }
    }
  }

  [[nodiscard]] bool is_chained(NodeId node) const {
    return uses_[node] == Use::AsOneLow && circuit_->kind(node) == Kind::Decision;
  }

  [[nodiscard]] Product literal_product(Lit literal) const {
    const bool is_column = literal.positive() && literal.var() <= plan_.columns;
    return {weights_[literal.code()], {is_column ? literal.var() : 0, 0, 0}, 1};
  }

  std::uint32_t add_product(const Slots& slots) {
    plan_.terms.push_back({1, slots, true});
    return plan_.slots++;
  }

  void multiply(Product& product, const Product& by) {
    product.weight *= by.weight;
    product.variables += by.variables;
    for (const std::uint32_t slot : by.slots) {
      if (slot == 0) break;
      if (product.slots.back() != 0) product.slots = {add_product(product.slots), 0, 0};
      *std::ranges::find(product.slots, 0U) = slot;
    }
  }

  Product chain_sum(NodeId node, Var variables) {
    summands_.clear();
    Real path = Real::one();
    do {
      Product& high = summands_.emplace_back(literal_product(circuit_->literal(node)));
      multiply(high, products_[circuit_->high(node)]);
      high.weight *= path;
      path *= weights_[(~circuit_->literal(node)).code()];
      node = circuit_->low(node);
    } while (is_chained(node));
    summands_.emplace_back(products_[node]).weight *= path;

    Real sum;
    for (const Product& summand : summands_) sum += summand.weight;
    if (sum.is_zero()) return {sum, {}, variables};
    const Real inverse = Real::one() / sum;
    for (const Product& summand : summands_) {
      const double share = (summand.weight * inverse).to_double();
      if (share < std::numeric_limits<double>::min() && !summand.weight.is_zero())
        plan_.lossy = true;
      plan_.terms.push_back({share, summand.slots, &summand == &summands_.back()});
    }
    return {sum, {plan_.slots++, 0, 0}, variables};
  }

  std::optional<Product> product_of(NodeId node) {
    const Kind kind = circuit_->kind(node);
    if (kind == Kind::Literal) return literal_product(circuit_->literal(node));
    if (kind == Kind::And) {
      Product product{Real::one()};
      for (const NodeId child : circuit_->children(node)) multiply(product, products_[child]);
      return product;
    }
    if (kind != Kind::Decision) return std::nullopt;
    Var below = 0;
    for (const NodeId child : circuit_->children(node)) {
      below = std::max(below, products_[child].variables);
    }
    for (const NodeId child : circuit_->children(node)) {
      if (child != kFalse && products_[child].variables != below) return std::nullopt;
    }
    return is_chained(node) ? Product{Real(), {}, below + 1} : chain_sum(node, below + 1);
  }

  const Circuit* circuit_;
  EvidencePlan plan_;
  /// By literal.
  std::vector<Real> weights_;
  /// By node.
  std::vector<Use> uses_;
  Buffer<Product> products_;
  std::vector<Product> summands_;
};

}  // namespace

std::optional<EvidencePlan> plan_evidence(const Circuit& circuit, Var columns,
                                          const Budget& budget) {
  return EvidencePlanner(circuit, columns).run(budget);
}

}  // namespace tracekc
