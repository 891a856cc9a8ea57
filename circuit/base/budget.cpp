#include "circuit/base/budget.hpp"

#include <fmt/core.h>

#include "circuit/base/error.hpp"

namespace tracekc {

void Budget::check() const {
  if (cancelled != nullptr && cancelled->load(std::memory_order_relaxed)) {
    throw LimitReached("cancelled");
  }
  if (deadline && Clock::now() >= *deadline) throw LimitReached("the time limit was reached");
}

void Budget::check_memory(std::size_t bytes) const {
  if (memory_limit != 0 && bytes > memory_limit) {
    throw LimitReached(fmt::format("the memory limit of {} MB was reached", memory_limit >> 20U));
  }
}

}  // namespace tracekc
