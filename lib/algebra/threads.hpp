#pragma once
// Threads for work on plain machine words. They may read FLINT's objects, but never touch GiNaC's.

#include <cstddef>
#include <functional>

namespace kahan {

/// One for each core, unless set. Results never depend on it.
std::size_t thread_count();
void set_thread_count(std::size_t count);

/// Runs `work` on so many threads at once, the caller's among them, or on fewer if the system
/// refuses. None outlives the call, so the process can still fork.
void on_threads(std::size_t count, const std::function<void()>& work);

}  // namespace kahan
