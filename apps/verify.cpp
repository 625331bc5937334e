#include <iostream>
#include <memory>
#include <optional>
#include <string>

#include <nlohmann/json.hpp>

#include "codegen/coq_export.hpp"
#include "codegen/proof_script.hpp"
#include "commands.hpp"
#include "files.hpp"
#include "kahan/error.hpp"
#include "options.hpp"
#include "output/check_report.hpp"
#include "output/remarks.hpp"
#include "output/verdict_text.hpp"
#include "supervisor.hpp"

namespace kahan::app {

namespace {

struct Verify {
  SystemOptions system;
  OutputOptions output;
  ProofOptions proof;
  WorkOptions work;
  std::optional<std::string> certificate;
  std::string export_to;

  [[nodiscard]] Exit run() const {
    VerifyOptions options = proof.for_verify(work, work.enforce());
    options.write_certificate = certificate || (!export_to.empty() && export_to != "coq");
    if (options.write_certificate && options.method == Method::direct)
      usage_error("--method direct leaves no certificate to write or export");
    if (!export_to.empty() && output.format != "text")
      usage_error("--export writes a script in place of the verdicts; leave out --format");
    if (certificate && certificate == output.path)
      usage_error("--certificate and -o name the same file");
    // Never freed: taking a large lattice apart would only delay the exit.
    static const SystemFile& file = *new SystemFile(system.read(options.limits));
    Destination destination(output.path);
    std::optional<Destination> saved;
    if (certificate) saved.emplace(certificate);

    const Verification verification = verify(file, options);
    if (verification.decisions.empty() && verification.not_attempted.empty())
      usage_error("--only selects no claim of this system");
    begin_stage("writing", true);
    if (!verification.why_no_certificate.empty()) {
      // The verdicts stand without it.
      if (export_to.empty()) {
        write(destination.stream(), file, verification);
        destination.commit();
      }
      throw LimitError(verification.why_no_certificate);
    }
    CoqFile coq;
    if (export_to == "coq") {
      coq = coq_file_for(file.system, verification.decisions);
      destination.stream() << coq.text;
    } else {
      write(destination.stream(), file, verification);
    }
    if (saved) {
      saved->stream() << verification.certificate;
      saved->commit();
    }
    destination.commit();
    hide_progress();
    for (const auto& [claim, reason] : verification.not_certified) {
      std::cerr << "kahan: note: the certificate leaves out " << short_statement(claim) << ": "
                << reason << '\n';
    }
    for (const auto& [claim, reason] : coq.left_out) {
      std::cerr << "kahan: note: the Coq file leaves out " << short_statement(claim) << ": "
                << reason << '\n';
    }

    Exit exit = Exit::done;
    for (const Decision& decision : verification.decisions)
      exit = worse(exit, exit_for(result_of(decision, proof.accept_probable)));
    return exit;
  }

  void write(std::ostream& out, const SystemFile& file, const Verification& verification) const {
    if (!export_to.empty()) {
      out << checker::script_for(verification.certificate, export_to == "sympy"
                                                               ? checker::Language::sympy
                                                               : checker::Language::singular);
    } else if (output.format == "json") {
      write_verification_json(out, file, verification,
                              json_of(remarks_on(file, verification), file.system));
    } else if (output.format == "junit") {
      write_check_junit(out, {report_of(file, verification, proof.accept_probable)});
    } else {
      write_verification_text(out, file, verification,
                              remarks_text(remarks_on(file, verification), file.system));
    }
  }
};

}  // namespace

void add_verify(Program& program) {
  const auto job = std::make_shared<Verify>();
  Command command =
      program.add("verify", "Build the map, and decide the standard claims and the file's own",
                  "kahan verify -e \"H = p^2/2 + q^3; not integral: H\"");
  job->system.add_to(command);
  job->output.add_to(command, {"text", "json", "junit"});
  job->proof.add_to(command);
  command.text("--certificate", "FILE", job->certificate,
               "Also save the proofs, for `kahan recheck`");
  command.choice("--export", job->export_to, {"singular", "sympy", "coq"},
                 "Write a script that checks the proofs in another system");
  job->work.add_to(command, WorkOptions::Clock::each_claim);
  command.on_run([job] { return job->run(); });
}

}  // namespace kahan::app
