#include <algorithm>
#include <cstddef>
#include <filesystem>
#include <iostream>
#include <memory>
#include <string>
#include <system_error>
#include <vector>

#include "commands.hpp"
#include "files.hpp"
#include "options.hpp"
#include "output/check_report.hpp"
#include "reader/text/source.hpp"
#include "runtime/threads.hpp"
#include "supervisor.hpp"
#include "text/names.hpp"

namespace kahan::app {

namespace {

namespace fs = std::filesystem;

/// A report to fill in for each file; a folder that yields none gets one with its error.
void list_files(const std::string& path, std::vector<FileReport>& reports) {
  std::error_code error;
  if (!fs::is_directory(path, error)) {
    reports.push_back({path});
    return;
  }
  std::vector<std::string> found;
  for (fs::recursive_directory_iterator entry(path, error), end; !error && entry != end;
       entry.increment(error)) {
    std::error_code unreadable;  // a broken link is reported when it is read
    if (lower_case(entry->path().extension().string()) == ".kahan" &&
        !entry->is_directory(unreadable))
      found.push_back(entry->path().string());
  }
  std::ranges::sort(found);
  for (const std::string& file : found) reports.push_back({file});
  if (error || found.empty())
    reports.push_back(
        {path,
         {},
         path + ": error: " + (error ? error.message() : "this folder holds no .kahan file")});
}

struct Check {
  std::vector<std::string> paths;
  OutputOptions output;
  WarningOptions warnings;
  ProofOptions proof;
  WorkOptions work;
  long jobs = static_cast<long>(thread_count());

  [[nodiscard]] Exit run() const {
    if (paths.empty()) usage_error("give the files or folders to check");
    std::vector<FileReport> reports;
    for (const std::string& path : paths) list_files(path, reports);
    const std::size_t processes = work.affordable(std::min<std::size_t>(jobs, reports.size()));
    const VerifyOptions options = proof.for_verify(work, work.enforce(processes));
    for (const FileReport& report : reports) protect_input(report.file);
    Destination destination(output.path);
    std::ostream& out = destination.stream();

    stop_clock();
    begin_stage("checking " + reports[0].file);
    Exit exit = Exit::done;
    std::size_t cases = 0;
    run_in_parallel(
        reports.size(), processes,
        [&](std::size_t i, const Send& send) { send_report(checked(reports[i], options), send); },
        [&](std::size_t i, const Outcome& outcome) {
          FileReport& report = reports[i];
          report =
              outcome.end == Outcome::End::finished
                  ? received_report(outcome.messages)
                  : FileReport{report.file, {}, report.file + ": error: " + outcome.cause, true};
          hide_progress();
          for (const std::string& warning : report.warnings) std::cerr << warning << '\n';
          if (output.format == "text") write_file_text(out, report);
          out.flush();
          if (!report.error.empty()) {
            std::cerr << report.error << '\n';
            exit = worse(exit, report.stopped_by_limit ? Exit::unsettled : Exit::bad_input);
          }
          for (const FileReport::Case& item : report.cases)
            exit = worse(exit, exit_for(item.test_result));
          cases += report.cases.size();
          if (i + 1 < reports.size()) begin_stage("checking " + reports[i + 1].file);
        });
    if (cases == 0 && exit == Exit::done) usage_error("--only selects no claim of these files");
    (output.format == "text"
         ? write_tally
         : (output.format == "json" ? write_check_json : write_check_junit))(out, reports);
    destination.commit();
    return exit;
  }

  /// Runs in a process of its own.
  [[nodiscard]] FileReport checked(const FileReport& listed, const VerifyOptions& options) const {
    if (!listed.error.empty()) return listed;
    supervise_child();
    try {
      const SystemFile file =
          read_system(listed.file, read_file(listed.file, max_file_bytes), {}, options.limits);
      warnings.check(file);
      return report_of(file, verify(file, options), proof.accept_probable);
    } catch (const InputError& error) {
      return {listed.file, {}, error.what()};
    } catch (const LimitError& error) {
      return {listed.file, {}, error.what(), true};
    }
  }
};

}  // namespace

void add_check(Program& program) {
  const auto job = std::make_shared<Check>();
  Command command = program.add("check", "Decide the claims of many files, as a regression test",
                                "kahan check examples --format junit -o results.xml");
  command.texts("PATH", "", job->paths, "System files, and folders to search for .kahan files");
  command.integer("-j,--jobs", job->jobs, 1, 256,
                  "Files at once (default: the number of processors)");
  job->warnings.add_to(command);
  job->output.add_to(command, {"text", "json", "junit"});
  job->proof.add_to(command);
  job->work.add_to(command, WorkOptions::Clock::each_claim);
  command.on_run([job] { return job->run(); });
}

}  // namespace kahan::app
