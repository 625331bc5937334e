#pragma once
// A deadline for work that stays in this process, such as sampling. Long loops look at it.

#include <chrono>

#include "kahan/error.hpp"
#include "runtime/limits.hpp"

namespace kahan {

class Alarm {
 public:
  using Clock = std::chrono::steady_clock;

  class Rang : public LimitError {
   public:
    Rang() : LimitError("the time limit was reached" + remedies().time) {}
  };

  /// Holds for the calling thread, until it goes out of scope.
  explicit Alarm(Clock::duration time) : outer_(deadline_) { deadline_ = Clock::now() + time; }
  ~Alarm() { deadline_ = outer_; }
  Alarm(const Alarm&) = delete;
  Alarm& operator=(const Alarm&) = delete;

  static Clock::time_point deadline() { return deadline_; }
  /// Throws Rang after the deadline.
  static void heed() {
    if (deadline_ != Clock::time_point::max() && Clock::now() > deadline_) throw Rang();
  }
  /// The same for a loop whose turns may cost less than a look at the clock.
  static void heed_now_and_then() {
    if (++turns_ % 16 == 0) heed();
  }

 private:
  static inline thread_local Clock::time_point deadline_ = Clock::time_point::max();
  static inline thread_local unsigned turns_ = 0;
  Clock::time_point outer_;
};

}  // namespace kahan
