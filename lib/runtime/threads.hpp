#pragma once
// Threads for work on machine words and FLINT's objects. They never touch GiNaC's, and none
// outlives the call that started it, so the process can still fork.

#include <cstddef>
#include <functional>
#include <iosfwd>
#include <string>
#include <vector>

#include "runtime/counting.hpp"

namespace kahan {

/// One for each core that the process may use, unless set. Results never depend on it.
std::size_t thread_count();
void set_thread_count(std::size_t count);

struct Job {
  Count cost;  ///< roughly, in nanoseconds
  std::function<void()> run;
};

/// Runs jobs that do not depend on each other, on as many threads as their cost repays.
void run_all(std::vector<Job> jobs);

/// How many shares work of this cost should be cut into.
std::size_t shares_for(Count cost);
/// Runs work(0), …, work(shares − 1) side by side.
void run_shares(std::size_t shares, const std::function<void(std::size_t)>& work);

/// Replaces the contents of `text` by one piece of a long text.
using PieceMaker = std::function<void(std::size_t piece, std::string& text)>;
/// Makes the pieces side by side, while the caller's thread writes them in order.
void write_in_order(std::ostream& out, std::size_t pieces, const PieceMaker& make);

}  // namespace kahan
