#include "runtime/memory.hpp"

#include <gmp.h>
#include <unistd.h>
#ifdef __GLIBC__
#include <malloc.h>
#include <sys/mman.h>
#endif

#include <cstddef>
#include <cstdlib>
#include <new>

#include <cln/malloc.h>

#include "runtime/library_hooks.hpp"

namespace kahan {

namespace {

void* checked(void* block, std::size_t size) {
  if (block == nullptr && size > 0) std::get_new_handler()();
  return block;
}

void* allocate(std::size_t size) { return checked(std::malloc(size), size); }
void* allocate_zeroed(std::size_t n, std::size_t size) { return checked(std::calloc(n, size), n); }
void* reallocate(void* block, std::size_t size) { return checked(std::realloc(block, size), size); }

/// Nearly the longest block that malloc can be told to take from the heap.
constexpr int stretch = 30 << 20;
bool uses_huge_pages = false;

/// Grows the heap by untouched stretches, and asks for huge pages there.
void reserve([[maybe_unused]] int stretches) {
#ifdef __GLIBC__
  void* const block = stretches > 0 ? std::malloc(stretch) : nullptr;
  if (block == nullptr) return;
  const std::size_t within_page = reinterpret_cast<std::uintptr_t>(block) % getpagesize();
  madvise(static_cast<char*>(block) - within_page, stretch, MADV_HUGEPAGE);
  reserve(stretches - 1);
  std::free(block);
#endif
}

}  // namespace

void on_exhausted_memory(void (*handler)()) {
  std::set_new_handler(handler);
  mp_set_memory_functions(
      allocate, [](void* block, std::size_t, std::size_t size) { return reallocate(block, size); },
      nullptr);
  library_hooks.use_allocator({allocate, allocate_zeroed, reallocate});
  cln::malloc_hook = allocate;
}

void use_huge_pages(std::uint64_t bytes) {
  if (bytes < 16 * std::uint64_t{stretch}) return;
#ifdef __GLIBC__
  uses_huge_pages =
      mallopt(M_MMAP_THRESHOLD, 32 << 20) == 1 && mallopt(M_TRIM_THRESHOLD, 8 * stretch) == 1;
#endif
  if (uses_huge_pages) reserve(4);
}

void reserve_huge_pages() {
  if (uses_huge_pages) reserve(1);
}

}  // namespace kahan
