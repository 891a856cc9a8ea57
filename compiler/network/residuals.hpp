#pragma once

#include <cstdint>
#include <vector>

#include "compiler/network/network.hpp"

namespace tracekc {

/// The distinct entries of `factor` other than 0 and 1, ascending.
[[nodiscard]] std::vector<double> parameters_of(const Factor& factor);

/// What is left of a factor once its first variables have states. On each level, equal functions
/// have equal ids: this is where zeros, equal entries and context-specific independence show.
class FactorResiduals {
 public:
  static constexpr std::uint32_t kZero = 0;
  static constexpr std::uint32_t kOne = 1;

  FactorResiduals(const Network& network, const Factor& factor);

  /// The id of what is left when the first `level` variables have their `prefix`th assignment.
  [[nodiscard]] std::uint32_t at(std::size_t level, std::size_t prefix) const {
    return ids_[level][prefix];
  }
  [[nodiscard]] bool is_constant(std::uint32_t id) const { return id < constants_.size(); }
  /// By id: 0, 1, and then the factor's parameters.
  [[nodiscard]] const std::vector<double>& constants() const { return constants_; }
  /// How many ids of a level are not constants. They follow the constants' without a gap.
  [[nodiscard]] std::uint32_t num_functions(std::size_t level) const { return functions_[level]; }

 private:
  std::vector<double> constants_;
  std::vector<std::vector<std::uint32_t>> ids_;
  std::vector<std::uint32_t> functions_;
};

}  // namespace tracekc
