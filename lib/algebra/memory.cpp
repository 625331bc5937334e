#include "algebra/memory.hpp"

#include <gmp.h>

#include <cstdlib>
#include <new>

#include <cln/malloc.h>
#include <flint/flint.h>

namespace kahan {

namespace {

void* checked(void* block, std::size_t size) {
  if (block == nullptr && size > 0) std::get_new_handler()();
  return block;
}

void* allocate(std::size_t size) { return checked(std::malloc(size), size); }
void* allocate_zeroed(std::size_t n, std::size_t size) { return checked(std::calloc(n, size), n); }
void* reallocate(void* block, std::size_t size) { return checked(std::realloc(block, size), size); }

}  // namespace

void on_exhausted_memory(void (*handler)()) {
  std::set_new_handler(handler);
  mp_set_memory_functions(
      allocate, [](void* block, std::size_t, std::size_t size) { return reallocate(block, size); },
      nullptr);
  __flint_set_memory_functions(allocate, allocate_zeroed, reallocate, std::free);
  cln::malloc_hook = allocate;
}

}  // namespace kahan
