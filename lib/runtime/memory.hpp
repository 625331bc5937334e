#pragma once

#include <cstdint>

namespace kahan {

/// Calls `handler`, which must not return, when C++, GMP, FLINT or CLN runs out of memory. Left to
/// themselves GMP and FLINT print and abort. This changes the whole process.
void on_exhausted_memory(void (*handler)());

/// Has the heap keep what is freed, and grow by huge pages: in a virtual machine, faults on small
/// pages can take a third of the time. This changes the whole process. It reserves address space,
/// which counts towards a limit, and so does nothing if each thread may use only a few `bytes`.
void use_huge_pages(std::uint64_t bytes);
/// After that, prepares the next stretch of the calling thread's heap. Otherwise it does nothing.
void reserve_huge_pages();

}  // namespace kahan
