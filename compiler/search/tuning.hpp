#pragma once

#include <cstdint>

#include "compiler/search/compile.hpp"

namespace tracekc::search {

/// The engine's switches and sizes, for tests and for measuring what each technique is worth.
/// None of them changes the circuit's function.
struct Tuning {
  bool backbone = true;
  bool equivalences = true;
  bool subsumption = true;
  bool vivification = true;
  bool elimination = true;
  bool decomposition = true;
  bool activity = true;
  /// In bytes; 0 leaves it to the memory limit.
  std::size_t cache_limit = 0;
  std::size_t learnt_limit = 2000;
  /// How much work is done between two looks at the limits.
  std::uint64_t slice_ticks = 1U << 18U;
};

[[nodiscard]] Circuit compile(const Cnf& cnf, const CompileOptions& options, const Tuning& tuning);

}  // namespace tracekc::search
