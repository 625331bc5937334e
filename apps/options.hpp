#pragma once
// The groups of options that several commands share.

#include "command_line.hpp"
#include "proof/verify.hpp"

namespace kahan::app {

/// SYSTEM, -e and --set.
struct SystemOptions {
  std::optional<std::string> path;
  std::optional<std::string> text;
  std::vector<std::string> settings;

  void add_to(Command& command);
  [[nodiscard]] bool given() const { return path || text; }
  [[nodiscard]] SystemFile read(const Limits& limits) const;
};

/// --format and -o.
struct OutputOptions {
  std::string format = "text";
  std::optional<std::string> path;

  void add_to(Command& command, const std::vector<std::string>& formats);
};

/// --time-limit, --memory-limit, --max-terms, --engine and --threads.
struct WorkOptions {
  /// What --time-limit applies to.
  enum class Clock { whole_run, each_claim };

  std::optional<std::string> seconds;
  std::optional<std::string> memory;
  long terms = static_cast<long>(Limits().terms);
  long threads = 0;  ///< one for each core
  std::string engine_name = "auto";
  Clock clock = Clock::whole_run;

  void add_to(Command& command, Clock applies_to = Clock::whole_run);
  /// Only those of time and memory.
  void add_limits_to(Command& command);
  /// Puts the process under these limits, and returns those that the library keeps itself.
  [[nodiscard]] Limits enforce() const;
  [[nodiscard]] std::optional<Engine> engine() const;
};

/// --method, --only and --accept-probable.
struct ProofOptions {
  std::string method = "certificate";
  std::vector<std::string> only;
  bool accept_probable = false;

  void add_to(Command& command);
  [[nodiscard]] VerifyOptions for_verify(const WorkOptions& work, const Limits& limits) const;
};

Exit exit_for(Standing standing);

}  // namespace kahan::app
