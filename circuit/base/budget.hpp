#pragma once

#include <atomic>
#include <chrono>
#include <cstddef>
#include <optional>

namespace tracekc {

/// The limits of one piece of work. Long loops call `check` every few milliseconds.
struct Budget {
  using Clock = std::chrono::steady_clock;

  std::optional<Clock::time_point> deadline;
  /// Bytes; 0 is no limit.
  std::size_t memory_limit = 0;
  /// Setting this flag, from any thread, stops the work.
  const std::atomic<bool>* cancelled = nullptr;

  /// Throws LimitReached once the deadline has passed or the work is cancelled.
  void check() const;
  /// Throws LimitReached if work that holds `bytes` is over the memory limit.
  void check_memory(std::size_t bytes) const;
};

}  // namespace tracekc
