#include "algebra/threads.hpp"

#include <algorithm>
#include <atomic>
#include <condition_variable>
#include <future>
#include <mutex>
#include <ostream>
#include <system_error>

#include <flint/flint.h>

namespace kahan {

namespace {

std::size_t chosen_count = 0;

/// Runs `lead` here and `help` on the other threads, of which the system may refuse any.
void on_threads(std::size_t count, const std::function<void()>& lead,
                const std::function<void()>& help) {
  const auto helper = [&] {
    help();
    flint_cleanup();  // FLINT keeps spare integers for each thread
  };
  std::vector<std::future<void>> helpers;
  try {
    while (helpers.size() + 1 < count) helpers.push_back(std::async(std::launch::async, helper));
  } catch (const std::system_error&) {
    // Under a memory limit there may be no room for another stack.
  }
  lead();
  for (std::future<void>& finished : helpers) finished.get();
}

/// Pieces of text on their way from the threads that make them to the one that writes them.
class Pipeline {
 public:
  Pipeline(std::size_t pieces, const PieceMaker& make, std::size_t window)
      : pieces_(pieces), make_(make), slots_(window) {}

  void lead(std::ostream& out) {
    run_until(written_, [&](Lock& lock) {
      Slot& slot = slots_[written_ % slots_.size()];
      if (!slot.is_ready) return make_one(lock);
      lock.unlock();
      out << slot.text;
      lock.lock();
      slot.is_ready = false;
      ++written_;
      return true;
    });
  }

  void help() {
    run_until(started_, [&](Lock& lock) { return make_one(lock); });
  }

 private:
  using Lock = std::unique_lock<std::mutex>;
  struct Slot {
    std::string text;
    bool is_ready = false;
  };

  /// Repeats a step, which returns whether it found work, until `progress` counts every piece.
  void run_until(const std::size_t& progress, const std::function<bool(Lock&)>& step) {
    try {
      Lock lock(mutex_);
      while (progress < pieces_ && !has_failed_) {
        step(lock) ? changed_.notify_all() : changed_.wait(lock);
      }
    } catch (...) {
      const Lock lock(mutex_);
      has_failed_ = true;
      changed_.notify_all();
      throw;
    }
  }

  bool make_one(Lock& lock) {
    if (started_ == std::min(pieces_, written_ + slots_.size())) return false;
    const std::size_t piece = started_++;
    Slot& slot = slots_[piece % slots_.size()];
    lock.unlock();
    make_(piece, slot.text);
    lock.lock();
    slot.is_ready = true;
    return true;
  }

  std::size_t pieces_;
  const PieceMaker& make_;
  std::vector<Slot> slots_;
  std::size_t started_ = 0;
  std::size_t written_ = 0;
  bool has_failed_ = false;
  std::mutex mutex_;
  std::condition_variable changed_;
};

}  // namespace

std::size_t thread_count() {
  static const std::size_t cores = std::max(1U, std::thread::hardware_concurrency());
  return chosen_count > 0 ? chosen_count : cores;
}

void set_thread_count(std::size_t count) { chosen_count = count; }

void run_all(std::vector<Job> jobs) {
  constexpr Count cost_for_a_thread = 500'000;
  Count cost = 0;
  for (const Job& job : jobs) cost = plus(cost, job.cost);
  // The longest go first, so that no core idles at the end.
  std::ranges::sort(jobs, std::greater(), &Job::cost);
  std::atomic<std::size_t> taken = 0;
  const std::function<void()> work = [&] {
    for (std::size_t i = taken++; i < jobs.size(); i = taken++) jobs[i].run();
  };
  on_threads(std::min<Count>({thread_count(), jobs.size(), cost / cost_for_a_thread}), work, work);
}

void write_in_order(std::ostream& out, std::size_t pieces, const PieceMaker& make) {
  // Beyond a few threads the writing is the slower part.
  const std::size_t threads = std::min({thread_count(), pieces / 4 + 1, std::size_t{8}});
  Pipeline pipeline(pieces, make, 4 * threads);
  on_threads(
      threads, [&] { pipeline.lead(out); }, [&] { pipeline.help(); });
}

}  // namespace kahan
