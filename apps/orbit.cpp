#include "numerics/orbit.hpp"

#include <algorithm>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "commands.hpp"
#include "files.hpp"
#include "kahan/error.hpp"
#include "orbit_options.hpp"
#include "output/csv.hpp"
#include "reader/arguments.hpp"
#include "supervisor.hpp"

namespace kahan::app {

namespace {

/// Our own headings give way to the system's names.
Row headings(const System& system, const std::vector<std::string>& formulas) {
  Row row;
  for (const ex& variable : system.variables) row.push_back(name_of(variable));
  const auto unused = [&](std::string name) {
    while (std::ranges::find(row, name) != row.end()) name += '_';
    return name;
  };
  row.insert(row.begin(), {unused("step"), unused("t")});
  if (system.hamiltonian) row.insert(row.end(), {unused("H"), unused("Htilde")});
  for (const std::string& formula : formulas) row.push_back(unused(formula));
  return row;
}

struct PrintOrbit {
  SystemOptions system;
  SchemeOptions scheme;
  OutputOptions output{.format = "csv", .path = {}};
  WorkOptions work;
  std::optional<std::string> steps;
  std::optional<std::string> every;
  std::vector<std::string> formulas;
  bool exact = false;
  long digits = 0;

  [[nodiscard]] Precision precision() const {
    if (exact && digits > 0) usage_error("give --exact or --digits, not both");
    if (exact) return {Precision::Kind::exact};
    return {digits > 0 ? Precision::Kind::decimals : Precision::Kind::doubles, digits};
  }

  [[nodiscard]] Exit run() const {
    const std::vector<std::string> from = system.points();
    if (from.size() > 1) usage_error("an orbit has one start: give one --from");
    const SystemFile file = system.read(work.enforce());
    const Orbit orbit{scheme.read(file),
                      read_start(file, from.empty() ? std::nullopt : std::optional(from[0])),
                      read_count(file, "--steps", steps, 0, exact ? 10 : 100)};
    const long stride = read_count(file, "--every", every, 1, 1);
    exvector columns;
    if (file.system.hamiltonian) columns = {file.system.hamiltonian->H, vocabulary::Htilde()};
    for (const std::string& formula : formulas)
      columns.push_back(Argument(file, "--column", formula).formula());

    Destination destination(output.path);
    echo_guesses(file);
    begin_stage("following the orbit");
    bool has_headings = false;
    const std::optional<Halt> halt =
        tabulate(file.system, orbit, precision(), columns, stride, [&](const Row& row) {
          if (!std::exchange(has_headings, true))
            write_csv_row(destination.stream(), headings(file.system, formulas));
          write_csv_row(destination.stream(), row);
        });
    destination.commit();
    if (halt) throw LimitError(halt->message());
    return Exit::done;
  }
};

}  // namespace

void add_orbit(Program& program) {
  const auto job = std::make_shared<PrintOrbit>();
  Command command = program.add(
      "orbit", "Iterate the map, and write the orbit as CSV",
      "kahan orbit examples/henon-heiles.kahan --set h=1/3 --from 0.1,0.2 --steps 1e6 --every 1e5");
  job->system.add_to(
      command, "The start: 0.3,1/sqrt(3) or q=0.3,p=1/sqrt(3) (default: the file's q(0), p(0))");
  command.text("--steps", "N", job->steps, "How many steps (default: 100, or 10 if exact)");
  command.text("--every", "N", job->every, "Write only every N-th point, and the last");
  command.flag("--exact", job->exact, "Compute in exact numbers, not in doubles");
  command.integer("--digits", job->digits, 1, 100'000,
                  "Compute with at least N digits, and print N");
  job->scheme.add_to(command);
  command.texts("--column", "FORMULA", job->formulas, "A further column, written as in a claim");
  job->output.add_to(command, {"csv"});
  job->work.add_limits_to(command);
  command.on_run([job] { return job->run(); });
}

}  // namespace kahan::app
