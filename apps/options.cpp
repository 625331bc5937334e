#include "options.hpp"

#include <algorithm>
#include <charconv>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <iostream>
#include <limits>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "files.hpp"
#include "kahan/error.hpp"
#include "reader/text/dialect.hpp"
#include "reader/text/source.hpp"
#include "runtime/control_groups.hpp"
#include "runtime/threads.hpp"
#include "supervisor.hpp"
#include "text/names.hpp"

namespace kahan::app {

namespace {

/// A leading number, and what follows it in lower case.
std::pair<double, std::string> quantity(const std::string& text) {
  const std::string digits = text.substr(0, text.find_first_not_of("0123456789.eE+-"));
  char* end = nullptr;
  const double number = std::strtod(digits.c_str(), &end);
  const std::size_t length = end - digits.c_str();
  return {length > 0 && number >= 0 && number < 1e12 ? number : -1,
          lower_case(text.substr(length))};
}

std::chrono::milliseconds read_seconds(const std::string& text) {
  const auto [seconds, unit] = quantity(text);
  if (seconds < 0 || seconds > 1e9 || !(unit.empty() || unit == "s"))
    usage_error("--time-limit takes a number of seconds, not `" + text + "`");
  return std::chrono::milliseconds(static_cast<long>(seconds * 1000));
}

std::uint64_t read_bytes(const std::string& text) {
  const auto [number, unit] = quantity(text);
  const bool in_gigabytes = unit == "g" || unit == "gb" || unit == "gib";
  if (number <= 0 || number > 1e9 ||
      !(in_gigabytes || unit.empty() || unit == "m" || unit == "mb" || unit == "mib")) {
    usage_error("--memory-limit takes megabytes, or a size such as 500M or 2G, not `" + text + "`");
  }
  return static_cast<std::uint64_t>(number * (in_gigabytes ? 1024 : 1) * 1024 * 1024);
}

constexpr const char* languages = "kahan, latex, maple, mathematica, modelingtoolkit or xppaut";

std::uint64_t default_memory() { return available_memory() / 4 * 3; }

ClaimKind read_kind(const std::string& word) {
  if (const auto kind = kind_named(lower_case(word))) return *kind;
  std::vector<std::string> names;
  for (const ClaimKind kind : claim_kinds()) names.emplace_back(name_of(kind));
  usage_error(fmt::format(
      "--only: unknown kind `{}`; {}", word,
      suggestion(word, names, fmt::format("the kinds are {}", fmt::join(names, ", ")))));
}

}  // namespace

void WarningOptions::add_to(Command& command) {
  command.flag("--strict", strict, "Refuse a text that has a likely second meaning");
}

void WarningOptions::check(const SystemFile& file) const {
  if (!strict || file.warnings.empty()) return;
  const std::string label = ": warning: ";
  std::vector<std::string> errors = file.warnings;
  for (std::string& error : errors) error.replace(error.find(label), label.size(), ": error: ");
  throw InputError(fmt::format("{}", fmt::join(errors, "\n")));
}

void SystemOptions::add_to(Command& command, const std::string& points) {
  command.text("SYSTEM", "FILE", path, "A system file, or - for standard input");
  command.text("-e", "TEXT", text, "The system itself, in place of a file");
  command.texts("--set", "NAME=FORMULA", settings,
                "Override a definition, or fix a parameter or the step");
  takes_points_ = !points.empty();
  command.texts("--from", takes_points_ ? "POINT" : "LANGUAGE", from,
                takes_points_
                    ? points + ". A language's name gives the text's language"
                    : std::string("The text's language (default: told from it): ") + languages);
  warnings.add_to(command);
}

std::vector<std::string> SystemOptions::points() const {
  std::vector<std::string> texts = from;
  std::erase_if(texts, [](const std::string& value) { return dialect_named(value).has_value(); });
  return texts;
}

SystemFile SystemOptions::read(const Limits& limits) const {
  if (path.has_value() == text.has_value())
    usage_error("give one system: a file, - for standard input, or -e 'TEXT'");
  std::optional<Dialect> dialect;
  for (const std::string& name : from) {
    const std::optional<Dialect> named = dialect_named(name);
    if (!named && !takes_points_)
      usage_error(fmt::format("--from takes {}, not `{}`", languages, name));
    if (named && dialect && named != dialect) usage_error("--from names two languages");
    if (named) dialect = named;
  }
  begin_stage("reading the system");
  SystemFile file = text ? read_system("<text>", *text, settings, limits, dialect)
                         : read_system(*path == "-" ? "<stdin>" : *path,
                                       read_file(*path, max_file_bytes), settings, limits, dialect);
  warnings.check(file);
  if (!file.warnings.empty()) hide_progress();
  for (const std::string& warning : file.warnings) std::cerr << warning << '\n';
  return file;
}

void OutputOptions::add_to(Command& command, const std::vector<std::string>& formats) {
  if (!formats.empty()) command.choice("--format", format, formats, "The form of the output");
  command.text("-o,--output", "FILE", path, "Write here, not to standard output");
}

void WorkOptions::add_to(Command& command, Clock applies_to) {
  clock = applies_to;
  command.choice("--engine", engine_name, {"auto", "ginac", "flint"},
                 "The polynomial arithmetic; GiNaC is slower, and expands less");
  command.integer("--max-terms", terms, 1, std::numeric_limits<long>::max() / 4,
                  "Refuse an expansion with more terms (default: 20000000)");
  add_limits_to(command);
}

void WorkOptions::add_limits_to(Command& command, const std::string& help_for_time) {
  command.integer("--threads", threads, 1, 256,
                  "For large products; results are the same (default: one for each core)");
  command.text("--time-limit", "SECONDS", seconds,
               !help_for_time.empty() ? help_for_time
               : clock == Clock::each_claim
                   ? "For each claim; past it the verdict is `probable` (default: 60)"
                   : "Stop after this long");
  command.text("--memory-limit", "SIZE", memory,
               "In megabytes, or like 2G (default: 3/4 of what is available)");
}

std::size_t WorkOptions::affordable(std::size_t processes) const {
  constexpr std::uint64_t least_share = std::uint64_t{500} << 20U;
  if (!memory) processes = std::min<std::uint64_t>(processes, default_memory() / least_share);
  return std::max<std::size_t>(processes, 1);
}

Limits WorkOptions::enforce(std::size_t processes) const {
  Limits limits;
  limits.terms = terms;
  set_thread_count(threads);
  std::optional<std::chrono::milliseconds> hard_limit;
  if (seconds) {
    limits.time_per_claim = read_seconds(*seconds);
    // The prover stops a proof by itself, and then needs a moment for its random tests.
    hard_limit = limits.time_per_claim + std::chrono::seconds(clock == Clock::each_claim ? 2 : 0);
  }
  supervise(hard_limit, memory ? read_bytes(*memory) : default_memory() / processes);
  return limits;
}

std::optional<Engine> WorkOptions::engine() const {
  if (engine_name == "auto") return std::nullopt;
  return engine_name == "ginac" ? Engine::ginac : Engine::flint;
}

void ProofOptions::add_to(Command& command) {
  command.choice("--method", method, {"certificate", "direct"},
                 "Check small identities, or substitute the map");
  command.texts("--only", "KIND", only,
                "Decide only these kinds of claim, such as invariance,measure");
  command.flag("--accept-probable", accept_probable, "Count `probable` as a pass");
}

VerifyOptions ProofOptions::for_verify(const WorkOptions& work, const Limits& limits) const {
  VerifyOptions options{
      method == "direct" ? Method::direct : Method::certificate, work.engine(), {}, limits};
  for (const std::string& list : only) {
    for (std::size_t from = 0, to = 0; to != std::string::npos; from = to + 1) {
      to = list.find(',', from);
      options.only.insert(read_kind(list.substr(from, to - from)));
    }
  }
  // Whoever is verifying already has no use for the advice to verify.
  remedies().terms = "; raise it with --max-terms";
  remedies().dimension.clear();
  options.progress = [restart = work.clock == WorkOptions::Clock::each_claim](
                         const std::string& stage) { begin_stage(stage, restart); };
  return options;
}

Exit exit_for(TestResult test_result) {
  if (test_result == TestResult::passed) return Exit::done;
  return test_result == TestResult::failed ? Exit::failed : Exit::unsettled;
}

}  // namespace kahan::app
