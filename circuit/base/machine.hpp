#pragma once

#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <cstddef>

#include "circuit/base/budget.hpp"

// The machine's memory and clock, as limits are set from them.

namespace tracekc::detail {

/// In bytes.
[[nodiscard]] inline std::size_t physical_memory() {
  return static_cast<std::size_t>(sysconf(_SC_PHYS_PAGES)) *
         static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
}

/// Rounded up, and cut to some decades, since a longer time could overflow the clock.
[[nodiscard]] inline Budget::Clock::duration clock_time(double seconds) {
  return std::chrono::ceil<Budget::Clock::duration>(
      std::chrono::duration<double>(std::min(seconds, 1e9)));
}

}  // namespace tracekc::detail
