#pragma once

namespace kahan {

/// Calls `handler`, which must not return, when C++, GMP, FLINT or CLN runs out of memory. Left to
/// themselves GMP and FLINT print and abort. This changes the whole process.
void on_exhausted_memory(void (*handler)());

}  // namespace kahan
