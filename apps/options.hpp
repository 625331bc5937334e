#pragma once
// The groups of options that several commands share.

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "command_line.hpp"
#include "proof/verify.hpp"
#include "reader/reader.hpp"

namespace kahan::app {

/// --strict.
struct WarningOptions {
  bool strict = false;

  void add_to(Command& command);
  /// Throws InputError if there is a warning, and none is allowed.
  void check(const SystemFile& file) const;
};

/// SYSTEM, -e, --set, --from and --strict.
struct SystemOptions {
  std::optional<std::string> path;
  std::optional<std::string> text;
  std::vector<std::string> settings;
  std::vector<std::string> from;  ///< the dialect, and for some commands the starting points
  WarningOptions warnings;

  /// `points` describes what else --from takes, if anything.
  void add_to(Command& command, const std::string& points = {});
  [[nodiscard]] std::vector<std::string> points() const;
  [[nodiscard]] bool given() const { return path || text; }
  [[nodiscard]] SystemFile read(const Limits& limits) const;

 private:
  bool takes_points_ = false;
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
  /// Only those of threads, time and memory.
  void add_limits_to(Command& command, const std::string& help_for_time = {});
  /// How many of the wanted processes the default limit on memory can be shared among.
  [[nodiscard]] std::size_t affordable(std::size_t processes) const;
  /// Puts the process under these limits, and returns those that the library keeps itself.
  /// Unless it is given, the limit on memory is shared among so many processes.
  [[nodiscard]] Limits enforce(std::size_t processes = 1) const;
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

Exit exit_for(TestResult test_result);

}  // namespace kahan::app
