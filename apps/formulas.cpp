#include "commands.hpp"
#include "files.hpp"
#include "method/size.hpp"
#include "options.hpp"
#include "output/json.hpp"
#include "output/latex.hpp"
#include "output/text.hpp"
#include "supervisor.hpp"

namespace kahan::app {

namespace {

struct PrintFormulas {
  SystemOptions system;
  OutputOptions output;
  WorkOptions work;
  bool inverse = false;

  [[nodiscard]] Exit run() const {
    const Limits limits = work.enforce();
    const SystemFile file = system.read(limits);
    Destination destination(output.path);
    begin_stage("expanding the formulas");
    const Formulas formulas = formulas_of(
        file.system, expand_or_refuse(file.system, work.engine(), limits.terms), inverse);
    begin_stage("writing");
    std::ostream& out = destination.stream();
    if (output.format == "json") {
      write_formulas_json(out, file.system, formulas);
    } else if (output.format == "latex") {
      write_formulas_latex(out, file.system, formulas);
    } else {
      write_system_text(out, file, formulas.rank);
      out << '\n';
      write_formulas_text(out, file.system, formulas);
    }
    destination.commit();
    return Exit::done;
  }
};

}  // namespace

void add_formulas(Program& program) {
  const auto job = std::make_shared<PrintFormulas>();
  Command command =
      program.add("formulas", "Print the map, the modified Hamiltonian and the density",
                  "kahan formulas -e \"x' = x(1 - x)\" --inverse --format latex");
  job->system.add_to(command);
  job->output.add_to(command, {"text", "latex", "json"});
  command.flag("--inverse", job->inverse, "Print the inverse map too");
  job->work.add_to(command);
  command.on_run([job] { return job->run(); });
}

}  // namespace kahan::app
