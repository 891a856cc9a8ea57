#pragma once

#include <cmath>
#include <cstdint>
#include <numbers>
#include <type_traits>
#include <vector>

#include "compiler/classic/solution.hpp"
#include "compiler/network/tables/table.hpp"

namespace tracekc::classic {

struct CountSemiring : SumProduct<mpz_class> {
  static Value from(double entry) { return entry != 0 ? 1 : 0; }
};

struct BooleanSemiring {
  using Value = std::uint8_t;

  static Value zero() { return 0; }
  static Value one() { return 1; }
  static Value from(double entry) { return entry != 0 ? 1 : 0; }
  static Value add(Value a, Value b) { return a | b; }
  static Value multiply(Value a, Value b) { return a & b; }
};

/// Whether no further term can change `sum`, so that a search may stop at its first solution.
template <class Semiring>
[[nodiscard]] bool is_saturated(const typename Semiring::Value& sum) {
  return std::is_same_v<Semiring, BooleanSemiring> && sum == Semiring::one();
}

template <class Semiring>
[[nodiscard]] std::vector<FactorTable<Semiring>> tables_of(const Network& network) {
  std::vector<FactorTable<Semiring>> tables;
  tables.reserve(network.factors.size());
  for (const Factor& factor : network.factors) tables.push_back(to_table<Semiring>(factor));
  return tables;
}

template <class Semiring>
[[nodiscard]] Solution solution_of(const typename Semiring::Value& total) {
  Solution solution{.satisfiable = total != Semiring::zero()};
  if constexpr (std::is_same_v<Semiring, MaxSum>) {
    const double bits = solution.satisfiable ? total * std::numbers::ln10 / std::numbers::ln2 : 0;
    const Real power = Real(std::exp2(bits - std::floor(bits)))
                           .scaled(static_cast<std::int64_t>(std::floor(bits)));
    solution.value = solution.satisfiable ? power : Real();
  } else if constexpr (!std::is_same_v<Semiring, BooleanSemiring>) {
    solution.value = total;
  }
  return solution;
}

/// Calls `run` with a value of the type that `kind` stands for.
template <class Run>
[[nodiscard]] Solution in_semiring(SemiringKind kind, Run run) {
  switch (kind) {
    case SemiringKind::SumProduct: return run(SumProduct<Real>());
    case SemiringKind::MaxProduct: return run(MaxProduct<Real>());
    case SemiringKind::MaxSum: return run(MaxSum());
    case SemiringKind::Count: return run(CountSemiring());
    case SemiringKind::Boolean: break;
  }
  return run(BooleanSemiring());
}

}  // namespace tracekc::classic
