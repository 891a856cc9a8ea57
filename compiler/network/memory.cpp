#include "compiler/network/memory.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include <memory>

namespace tracekc {

std::size_t usable_memory(const Budget& budget) {
  if (budget.memory_limit != 0) return budget.memory_limit;
  return static_cast<std::size_t>(sysconf(_SC_PHYS_PAGES) / 4 * 3 * sysconf(_SC_PAGESIZE));
}

void prefer_huge_pages([[maybe_unused]] void* block, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  constexpr std::size_t kHugePage = std::size_t{2} << 20U;
  if (std::align(kHugePage, kHugePage, block, bytes) != nullptr) {
    madvise(block, bytes - bytes % kHugePage, MADV_HUGEPAGE);
  }
#endif
}

}  // namespace tracekc
