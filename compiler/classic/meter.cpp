#include "compiler/classic/meter.hpp"

#include <fmt/core.h>

#include "compiler/network/memory.hpp"

namespace tracekc::classic {

Meter::Meter(const Budget& budget, std::uint64_t max_steps)
    : budget_(budget), max_steps_(max_steps), max_bytes_(usable_memory(budget)) {}

void Meter::step(double steps) {
  counts.steps += static_cast<std::uint64_t>(std::min(steps, 1e18));
  check();
}

void Meter::check() const {
  if (counts.steps > max_steps_) {
    throw StepLimitReached(fmt::format("the limit of {} steps was reached", max_steps_));
  }
  budget_.check();
}

void Meter::grow() {
  counts.peak_bytes = held_;
  Budget{.deadline = {}, .memory_limit = max_bytes_}.check_memory(held_);
}

}  // namespace tracekc::classic
