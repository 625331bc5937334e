#include "runtime/threads.hpp"

#include <pthread.h>
#include <sched.h>

#include <algorithm>
#include <atomic>
#include <condition_variable>
#include <future>
#include <list>
#include <mutex>
#include <ostream>
#include <utility>

#include "runtime/control_groups.hpp"
#include "runtime/library_hooks.hpp"
#include "runtime/memory.hpp"

namespace kahan {

namespace {

constexpr Count cost_for_a_thread = 500'000;

std::size_t chosen_count = 0;

/// A thread that lends a hand, unless the system refuses it: under a memory limit there may be no
/// room for another stack.
class Helper {
 public:
  explicit Helper(const std::function<void()>& help) : task_(std::cref(help)) {
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    start_on_another_core(attributes);
    is_running_ = pthread_create(&thread_, &attributes, run, this) == 0;
    pthread_attr_destroy(&attributes);
  }
  Helper(const Helper&) = delete;
  Helper& operator=(const Helper&) = delete;
  ~Helper() { join(); }

  /// Waits for it, and throws what it has thrown.
  void finish() {
    if (join()) task_.get_future().get();
  }

 private:
  static void* run(void* self) {
    Helper& helper = *static_cast<Helper*>(self);
    helper.allow_every_core();
    reserve_huge_pages();
    helper.task_();
    library_hooks.end_thread();
    return nullptr;
  }

  bool join() { return std::exchange(is_running_, false) && pthread_join(thread_, nullptr) == 0; }

#ifdef __GLIBC__
  // Linux may queue a new thread behind its parent for milliseconds, while another core idles.
  void start_on_another_core(pthread_attr_t& attributes) {
    if (sched_getaffinity(0, sizeof(cores_), &cores_) != 0 || CPU_COUNT(&cores_) < 2) return;
    cpu_set_t others = cores_;
    CPU_CLR(sched_getcpu(), &others);
    pthread_attr_setaffinity_np(&attributes, sizeof(others), &others);
  }
  void allow_every_core() const { sched_setaffinity(0, sizeof(cores_), &cores_); }
  cpu_set_t cores_{};
#else
  static void start_on_another_core(pthread_attr_t& /*attributes*/) {}
  static void allow_every_core() {}
#endif

  std::packaged_task<void()> task_;
  pthread_t thread_{};
  bool is_running_ = false;
};

/// Runs `lead` here and `help` on the other threads.
void on_threads(std::size_t count, const std::function<void()>& lead,
                const std::function<void()>& help) {
  std::list<Helper> helpers;
  while (helpers.size() + 1 < count) helpers.emplace_back(help);
  lead();
  for (Helper& helper : helpers) helper.finish();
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
  static const std::size_t cores = available_cores();
  return chosen_count > 0 ? chosen_count : cores;
}

void set_thread_count(std::size_t count) { chosen_count = count; }

void run_all(std::vector<Job> jobs) {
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

std::size_t shares_for(Count cost) {
  return std::clamp<Count>(cost / cost_for_a_thread, 1, thread_count());
}

void run_shares(std::size_t shares, const std::function<void(std::size_t)>& work) {
  std::vector<Job> jobs;
  for (std::size_t i = 0; i < shares; ++i)
    jobs.push_back({cost_for_a_thread, [&work, i] { work(i); }});
  run_all(std::move(jobs));
}

void write_in_order(std::ostream& out, std::size_t pieces, const PieceMaker& make) {
  // Beyond a few threads the writing is the slower part.
  const std::size_t threads = std::min({thread_count(), pieces / 4 + 1, std::size_t{8}});
  Pipeline pipeline(pieces, make, 4 * threads);
  on_threads(
      threads, [&] { pipeline.lead(out); }, [&] { pipeline.help(); });
}

}  // namespace kahan
