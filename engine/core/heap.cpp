#include "engine/core/heap.hpp"

#include <malloc.h>
#include <sys/mman.h>

#include <cstddef>
#include <cstdint>
#include <cstdlib>

namespace simrun {

void start_heap_on_huge_pages() {
#ifdef __GLIBC__
  constexpr std::size_t huge_page_bytes = 2 << 20;
  constexpr std::size_t advised_bytes = 8 * huge_page_bytes;
  constexpr std::size_t block_bytes = advised_bytes + huge_page_bytes;
  // By default, malloc would map large blocks by themselves, and give the advised range back.
  if (mallopt(M_MMAP_THRESHOLD, block_bytes + huge_page_bytes) == 0) return;
  mallopt(M_TRIM_THRESHOLD, block_bytes + huge_page_bytes);

  auto* block = static_cast<std::byte*>(std::malloc(block_bytes));
  if (block == nullptr) return;
  const std::size_t bytes_to_boundary =
      huge_page_bytes - reinterpret_cast<std::uintptr_t>(block) % huge_page_bytes;
  madvise(block + bytes_to_boundary, advised_bytes, MADV_HUGEPAGE);
  // The part before the boundary stays allocated, so that what follows starts on a huge page. It is
  // never touched, so it takes no memory.
  [[maybe_unused]] static void* const volatile filler = std::realloc(block, bytes_to_boundary);
#endif
}

}  // namespace simrun
