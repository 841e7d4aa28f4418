#include "cli/heap.hpp"

#include <malloc.h>
#include <sys/mman.h>
#include <sys/resource.h>

#include <cstdint>
#include <cstdlib>

namespace msnip::cli {

// glibc does this itself only if its environment says so before the program starts.
void prefer_huge_pages() {
#ifdef __GLIBC__
  // Enough for as many nodes as the checker takes. Untouched, it costs only address space.
  constexpr std::size_t span = std::size_t{512} << 20U;
  constexpr std::size_t huge_page = std::size_t{2} << 20U;
  rlimit address_space{};
  if (getrlimit(RLIMIT_AS, &address_space) != 0 || address_space.rlim_cur != RLIM_INFINITY) return;
  // A block that is neither mapped on its own nor given back is where later blocks come from.
  if (mallopt(M_MMAP_MAX, 0) != 1 || mallopt(M_TRIM_THRESHOLD, -1) != 1) return;
  void* const block = std::malloc(span);
  if (block == nullptr) return;
  const auto start = reinterpret_cast<std::uintptr_t>(block);
  const std::size_t gap = huge_page - start % huge_page;
  madvise(static_cast<char*>(block) + gap, span - gap, MADV_HUGEPAGE);
  // What comes before the first huge page stays taken, and untouched.
  [[maybe_unused]] static void* const kept = std::realloc(block, gap);
#endif
}

}  // namespace msnip::cli
