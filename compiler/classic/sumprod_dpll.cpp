#include "compiler/classic/component_search.hpp"
#include "compiler/classic/semirings.hpp"
#include "compiler/classic/sum_of_products.hpp"
#include "compiler/network/shape.hpp"

namespace tracekc::classic {
namespace {

class FactorResidual : public Residual {
 public:
  FactorResidual(const Network& network, const Branching& branching)
      : Residual(hypergraph_of(network), branching), network_(network), hard_(has_zeros(network)) {}

  /// With the open variables in their first states.
  [[nodiscard]] double entry(std::uint32_t edge) {
    return network_.factors[edge].values[place(edge)];
  }

 private:
  std::size_t place(std::uint32_t edge) {
    return network_.entry(network_.factors[edge].scope, assignment().states());
  }
  Fate fate(std::uint32_t edge) override {
    const double first = entry(edge);
    const auto same = [&] { return entry(edge) == first; };
    if (!assignment().all_completions(network_, network_.factors[edge].scope, same)) {
      return Fate::Open;
    }
    return first == 0 ? Fate::Violated : Fate::Settled;
  }
  void describe(std::uint32_t edge, Key& text) override {
    const std::uint64_t at = place(edge);
    text = {edge, static_cast<char32_t>(at >> 32U), static_cast<char32_t>(at)};
  }
  [[nodiscard]] bool is_hard(std::uint32_t edge) const override { return hard_[edge]; }

  const Network& network_;
  std::vector<bool> hard_;
};

template <class Semiring>
struct SemiringValues {
  using Value = typename Semiring::Value;

  const Network& network;
  FactorResidual& residual;

  [[nodiscard]] State states(Vertex variable) const { return network.variables[variable].size; }
  static Value zero() { return Semiring::zero(); }
  static bool is_zero(const Value& value) { return value == zero(); }
  static bool is_full(const Value& sum) { return is_saturated<Semiring>(sum); }

  [[nodiscard]] Value weight(const Residual::Split& split) const {
    Value result = Semiring::one();
    for (const std::uint32_t edge : split.settled) {
      result = Semiring::multiply(result, Semiring::from(residual.entry(edge)));
    }
    for (const Vertex free : split.freed) {
      const Value term = result;
      for (State state = 1; state < states(free); ++state) result = Semiring::add(result, term);
    }
    return result;
  }
  static Value product(Value result, const std::vector<const Value*>& parts) {
    for (const Value* const part : parts) result = Semiring::multiply(result, *part);
    return result;
  }
  static void add(Value& sum, Vertex /*variable*/, State /*state*/, const Value& branch) {
    sum = Semiring::add(sum, branch);
  }
};

}  // namespace

Solution sum_by_dpll(const Network& network, SemiringKind semiring, const Branching& branching,
                     Meter& meter) {
  FactorResidual residual(network, branching);
  return in_semiring(semiring, [&]<class Semiring>(Semiring) {
    SemiringValues<Semiring> values{network, residual};
    return solution_of<Semiring>(ComponentSearch(residual, values, kDpllCache, meter).run());
  });
}

}  // namespace tracekc::classic
