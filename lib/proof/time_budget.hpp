#pragma once

#include <algorithm>
#include <chrono>
#include <functional>
#include <optional>
#include <string>
#include <utility>

#include "kahan/error.hpp"
#include "runtime/alarm.hpp"
#include "runtime/isolation.hpp"

namespace kahan {

/// The time that one claim may take, over all the pieces of its proof.
class TimeBudget {
 public:
  /// Work that is known to be tiny is not worth a process of its own.
  TimeBudget(std::chrono::milliseconds time, bool isolated)
      : time_(time), deadline_(std::chrono::steady_clock::now() + time), isolated_(isolated) {}

  /// One of so many equal shares of the time that is left.
  [[nodiscard]] TimeBudget share(int shares) const {
    const auto left = deadline_ - std::chrono::steady_clock::now();
    return {std::chrono::duration_cast<std::chrono::milliseconds>(left / shares), isolated_};
  }
  /// The whole time again, for a claim that has used so much of its own.
  [[nodiscard]] TimeBudget renewed(std::chrono::steady_clock::duration used = {}) const {
    return {time_ - std::chrono::duration_cast<std::chrono::milliseconds>(used), isolated_};
  }

  /// What the work returns. Throws LimitError if time or memory runs out first.
  [[nodiscard]] std::optional<Message> run(
      const std::function<std::optional<Message>()>& work) const {
    if (!isolated_) return work();
    Outcome outcome = run_isolated(
        [&](const Send& send) {
          if (const auto result = work()) send(*result);
        },
        std::min(deadline_, Alarm::deadline()));
    if (outcome.end == Outcome::End::failed)
      throw Error("a proof stopped unexpectedly: " + outcome.cause);
    if (outcome.end != Outcome::End::finished) throw LimitError(outcome.cause);
    if (outcome.messages.empty()) return std::nullopt;
    return std::move(outcome.messages[0]);
  }

  [[nodiscard]] bool confirms(const std::function<bool()>& check) const {
    return run([&] { return check() ? std::optional(Message()) : std::nullopt; }).has_value();
  }

 private:
  std::chrono::milliseconds time_;
  Deadline deadline_;
  bool isolated_;
};

}  // namespace kahan
