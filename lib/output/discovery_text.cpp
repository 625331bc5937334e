// What `discover` found, in the syntax of system files: as text to read, and as a claim file.

#include <algorithm>
#include <sstream>

#include <fmt/format.h>
#include <fmt/ostream.h>

#include "output/discovery.hpp"
#include "output/discovery_wording.hpp"
#include "output/verdict_text.hpp"

namespace kahan {

using namespace wording;

namespace {

constexpr std::size_t max_inline_terms = 12;

std::string without_dollars(std::string sentence) {
  std::erase(sentence, '$');
  return sentence;
}

void write_lines(std::ostream& out, const std::string& prefix, const Lines& lines) {
  for (const std::string& line : lines) out << prefix << without_dollars(line) << '\n';
}

/// The non-zero brackets, as a file states them.
Lines brackets_of(const System& system) {
  Lines lines;
  const SparseMatrix& K = system.hamiltonian.value().K;
  for (std::size_t i = 0; i < K.size(); ++i) {
    for (const auto& [j, value] : K[i]) {
      if (i < j)
        lines.push_back(fmt::format("{{{}, {}}} = {}", name_of(system.variables[i]),
                                    name_of(system.variables[j]), spelled(value, system)));
    }
  }
  return lines;
}

/// `left = right` for each symbol and its formula, which is in the variables of `system`.
Lines equations(const Symbols& symbols, const std::string& mark, const exvector& formulas,
                const System& system) {
  Lines lines;
  for (std::size_t i = 0; i < symbols.size(); ++i)
    lines.push_back(name_of(symbols[i]) + mark + " = " + spelled(formulas[i], system));
  return lines;
}

void write_structure_text(std::ostream& out, const Discovery& discovery) {
  const System& system = discovery.system;
  out << "\nHamiltonian structure\n";
  if (!system.hamiltonian) return write_lines(out, "  ", {without_structure(discovery)});
  out << (discovery.structure_was_given ? "  as given" : "  f = K*grad(H), checked exactly")
      << (discovery.rank ? fmt::format("; K has rank {}", *discovery.rank) : "") << '\n';
  if (!discovery.structure_was_given) {
    write_lines(out, "  ", brackets_of(system));
    out << "  H = " << spelled(system.hamiltonian->H, system) << '\n';
  }
  for (const ex& casimir : discovery.casimirs)
    out << "  Casimir = " << spelled(casimir, system) << '\n';
}

void write_finding_text(std::ostream& out, const std::string& name, const Invariant& finding,
                        const Discovery& discovery, const Abbreviations& names) {
  write_pieces(out, name + " = ", pieces_of(finding, names));
  out << "    " << status_of(finding) << '\n';
  write_lines(out, "    ", details_of(finding.decision, discovery.working_system()));
  if (finding.limit)
    write_pieces(out, "  as " + name_of(discovery.system.step.symbol) + " → 0: ",
                 pieces_of(*finding.limit, names));
}

std::string listed_names(const exvector& symbols) {
  Lines names;
  for (const ex& symbol : symbols) names.push_back(name_of(symbol));
  return fmt::format("{}", fmt::join(names, ", "));
}

/// Whether the system uses a name that a file with a Hamiltonian gives a meaning to.
bool takes_a_hamiltonian_name(const System& system) {
  const auto is_taken = [](const ex& symbol) {
    return std::ranges::count(Lines{"H", "K", "Htilde"}, name_of(symbol)) > 0;
  };
  return std::ranges::any_of(system.variables, is_taken) ||
         std::ranges::any_of(system.parameters, is_taken) || is_taken(system.step.symbol);
}

}  // namespace

void write_discovery_text(std::ostream& out, const SystemFile& file, const Discovery& discovery) {
  write_system_text(out, file, discovery.rank);
  write_structure_text(out, discovery);
  if (const auto& change = discovery.change) {
    out << "\nCoordinates (Kahan's map commutes with affine changes)\n";
    const Symbols& u = change->system.variables;
    write_lines(out, "  ", equations(u, "", change->new_from_old, discovery.system));
    write_lines(out, "  ", equations(u, "'", change->system.field, change->system));
  }
  const Abbreviations names(discovery, max_inline_terms, true);
  const std::string stem = unused_stem(discovery.system, "IFG");
  out << (discovery.integrals.size() > 1 ? "\nIntegrals (functionally independent)\n"
                                         : "\nIntegrals\n");
  if (discovery.integrals.empty()) out << "  none found\n";
  for (std::size_t i = 0; i < discovery.integrals.size(); ++i)
    write_finding_text(out, stem + std::to_string(i + 1), discovery.integrals[i], discovery, names);
  out << "\nInvariant measure\n";
  if (discovery.densities.empty()) out << "  none found\n";
  for (const Invariant& m : discovery.densities)
    write_finding_text(out, "density", m, discovery, names);
  if (!names.list().empty()) out << "\nLong factors\n";
  for (const Polynomial& P : names.list()) {
    const std::string name = names.name_for(P).value();
    if (P.term_count() <= max_shown_terms) {
      write_pieces(out, name + " = ", {P});
    } else {
      fmt::print(out, "  {} has {} terms; --format kahan prints them\n", name, P.term_count());
    }
  }
  out << "\nSearch\n";
  write_lines(out, "  ", extent_of(discovery));
  if (!discovery.is_exhausted() && discovery.searched.skipped.empty() &&
      discovery.searched.stopped.empty())
    out << "  --max-degree widens the search\n";
  if (discovery.growth) {
    out << "\nDegree growth (evidence, not proof)\n";
    write_lines(out, "  ", growth_of(*discovery.growth));
  }
}

void write_discovery_claims(std::ostream& out, const Discovery& discovery) {
  const System& system = discovery.working_system();
  out << "# Found by kahan discover\n";
  if (const auto& change = discovery.change) {
    out << "# The system is stated in coordinates that keep the proofs short. Kahan's map "
           "commutes\n"
           "# with this affine change:\n";
    write_lines(out, "#   ",
                equations(system.variables, "", change->new_from_old, discovery.system));
  }
  out << "variables: " << listed_names(system.variables.list()) << '\n';
  if (!system.parameters.empty()) out << "parameters: " << listed_names(system.parameters) << '\n';
  const std::string h = name_of(system.step.symbol);
  if (h != "h") out << "step: " << h << '\n';
  if (!system.step.is_symbolic()) out << h << " = " << spelled(system.step.value, system) << '\n';
  write_lines(out, "", equations(system.variables, "'", system.field, system));
  if (const auto& change = discovery.change;
      change && !takes_a_hamiltonian_name(discovery.system)) {
    out << "\n# The given variables, for use in further claims\n";
    write_lines(out, "", equations(discovery.system.variables, "", change->old_from_new, system));
  }

  const bool states_structure = system.hamiltonian && !takes_a_hamiltonian_name(discovery.system) &&
                                system.variables.occur_in(system.hamiltonian->H) &&
                                !brackets_of(system).empty();
  if (system.hamiltonian) {
    Lines structure = brackets_of(system);
    structure.push_back("H = " + spelled(system.hamiltonian->H, system));
    write_lines(out << '\n', states_structure ? "" : "# ", structure);
  }
  const Abbreviations names(discovery, max_inline_terms, false);
  const auto write = [&](const std::string& prefix, const std::string& start,
                         const Pieces& pieces) {
    std::stringstream text;
    write_pieces(text, start, pieces);
    for (std::string line; std::getline(text, line);) out << prefix << line.substr(2) << '\n';
  };
  out << '\n';
  for (const Polynomial& P : names.list()) write("", names.name_for(P).value() + " = ", {P});
  for (const Invariant* finding : findings_of(discovery)) {
    const Decision& decision = finding->decision;
    const bool is_proved = decision.verdict == Verdict::proved;
    const bool can_be_stated = finding->formula || finding->origin == Origin::linear ||
                               (states_structure && name_for_D(discovery.system) == "D");
    if (!is_proved) out << "# This one is " << name_of(decision.verdict) << ", not proved:\n";
    write(is_proved && can_be_stated ? "" : "# ", std::string(name_of(decision.claim.kind)) + ": ",
          pieces_of(*finding, names));
  }
  if (!findings_of(discovery).empty()) out << '\n';
  write_lines(out, "# ", extent_of(discovery));
  if (discovery.growth)
    write_lines(out << "# Evidence, not proof:\n", "# ", growth_of(*discovery.growth));
}

}  // namespace kahan
