#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "compiler/formula/lineages.hpp"

namespace tracekc::dldd {

/// By variable; the first entry is unused.
using PartialAssignment = std::vector<std::optional<bool>>;

/// Hk0[θ] … Hkk[θ] by their prime implicants: pairs, units, or the constant true.
class HkResidual {
 public:
  HkResidual(const HkTuples& tuples, const PartialAssignment& theta);

  /// Equal for two assignments exactly where all the k + 1 functions are.
  [[nodiscard]] const std::vector<bool>& key() const { return bits_; }
  /// Which of the functions are true.
  [[nodiscard]] std::vector<bool> satisfied() const {
    return {bits_.begin(), bits_.begin() + tuples_.k() + 1};
  }
  [[nodiscard]] bool is_constant() const { return constant_; }
  [[nodiscard]] bool depends_on(Var variable) const { return support_[variable]; }
  /// A variable that alone makes one of the functions true, or 0.
  [[nodiscard]] Var first_unit() const;

  /// As few R(i) and T(j) as meet every transversal. By König's theorem, their number is that of
  /// the independent transversals. (The rows alone, or the columns alone, can be many more.)
  [[nodiscard]] std::vector<Var> transversal_cover() const;
  /// The order of Lemma 5.4: `cover`, then row by row what hangs on an R(i), then the rest column
  /// by column.
  [[nodiscard]] std::vector<Var> narrow_order(const std::vector<Var>& cover) const;

 private:
  void add_units(const PartialAssignment& theta, std::uint32_t l);
  void add_pairs(const PartialAssignment& theta, std::uint32_t l);
  /// A variable stands first in the terms of one function, and second in those of another.
  [[nodiscard]] std::size_t unit_bit(Var variable, bool second) const {
    return tuples_.k() + 1 + 2 * std::size_t{variable - 1} + (second ? 1 : 0);
  }
  [[nodiscard]] std::size_t pair_bit(std::uint32_t l, std::uint32_t i, std::uint32_t j) const {
    return unit_bit(tuples_.count() + 1, false) + (std::size_t{l} * tuples_.n() + i) * tuples_.n() +
           j;
  }
  /// How many terms of the chain through (i, j), from R(i) on, are prime implicants.
  [[nodiscard]] std::uint32_t intact_terms(std::uint32_t i, std::uint32_t j) const;

  HkTuples tuples_;
  std::vector<bool> bits_;
  std::vector<bool> support_;
  bool constant_ = true;
};

}  // namespace tracekc::dldd
