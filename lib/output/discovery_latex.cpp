#include <ostream>

#include <fmt/format.h>
#include <fmt/ostream.h>

#include "output/discovery.hpp"
#include "output/discovery_wording.hpp"
#include "output/latex.hpp"

namespace kahan {

using namespace wording;

namespace {

constexpr std::size_t max_inline_terms = 3;

std::string latex_of(const Polynomial& polynomial) { return latex(Quotient(Fraction(polynomial))); }

std::string latex_of(const Side& side, const Abbreviations& names) {
  std::string text = side.number;
  for (const auto& [factor, exponent] : side.powers) {
    const auto name = names.name_for(factor);
    const std::string base = name ? latex_name(*name) : latex_of(factor);
    const bool is_bare = name || factor.term_count() == 1 || (side.size() == 1 && exponent == 1);
    text += (text.empty() ? "" : " ") + (is_bare ? base : "\\left(" + base + "\\right)") +
            (exponent > 1 ? fmt::format("^{{{}}}", exponent) : "");
  }
  return text;
}

using Equations = std::vector<std::pair<std::string, Quotient>>;

void write_display(std::ostream& out, const std::string& left, const std::string& right) {
  fmt::print(out, "\\[ {} = {} \\]\n", left, right);
}

void write_latex(std::ostream& out, const std::string& left, const Factored& F,
                 const Abbreviations& names) {
  if (is_one_polynomial(F) && !names.name_for(F.powers()[0].first))
    return write_equations_latex(out, {{left, Quotient(Fraction(F.powers()[0].first))}});
  const std::string sign = F.unit().is_negative() ? "-" : "";
  const std::string above = latex_of(Side(F, 1), names);
  const std::string below = latex_of(Side(F, -1), names);
  if (below != "1") return write_display(out, left, sign + "\\frac{" + above + "}{" + below + "}");
  write_display(out, left, sign.empty() ? above : "-\\left(" + above + "\\right)");
}

void write_sentences_latex(std::ostream& out, const Lines& sentences) {
  for (std::string sentence : sentences) {
    sentence[0] = static_cast<char>(std::toupper(sentence[0]));
    if (const auto flag = sentence.find(" (--"); flag != std::string::npos) sentence.erase(flag);
    out << sentence << ".\n";
  }
}

void write_structure_latex(std::ostream& out, const Discovery& discovery) {
  const System& system = discovery.system;
  out << "\\paragraph{Hamiltonian structure}\n";
  if (!system.hamiltonian) return write_sentences_latex(out, {without_structure(discovery)});
  out << "The field is $K \\nabla H$, where $K_{ij} = \\{x_i, x_j\\}$"
      << (discovery.rank ? fmt::format(" has rank {}", *discovery.rank) : "") << ":\n";
  Equations rows{{"H", canonical(system.hamiltonian->H, system)}};
  for (std::size_t i = 0; i < system.dimension(); ++i) {
    for (const auto& [j, value] : system.hamiltonian->K[i]) {
      if (i < j)
        rows.emplace_back(fmt::format("\\{{{}, {}\\}}", latex_name(name_of(system.variables[i])),
                                      latex_name(name_of(system.variables[j]))),
                          canonical(value, system));
    }
  }
  for (const ex& casimir : discovery.casimirs)
    rows.emplace_back("\\text{Casimir}", canonical(casimir, system));
  write_equations_latex(out, rows);
}

void write_finding_latex(std::ostream& out, const std::string& name, const Invariant& finding,
                         const Discovery& discovery, const Abbreviations& names) {
  const System& system = discovery.working_system();
  const std::string h = latex_name(name_of(system.step.symbol));
  const bool is_integral = finding.decision.claim.kind == ClaimKind::integral;
  fmt::print(out, "The {} ${}$ ({}) is\n", is_integral ? "integral" : "density", name,
             status_of(finding));
  if (finding.formula) {
    write_latex(out, name, *finding.formula, names);
  } else if (finding.origin == Origin::linear) {
    write_equations_latex(out, {{name, canonical(finding.decision.claim.formula, system)}});
  } else {
    write_display(out, name, is_integral ? "\\widetilde{H}" : "1/\\det(I - " + h + " f'/2)");
  }
  if (!finding.limit) return;
  out << "with\n";
  write_latex(out, fmt::format("\\lim_{{{} \\to 0}} {}", h, name), *finding.limit, names);
}

}  // namespace

void write_discovery_latex(std::ostream& out, const Discovery& discovery) {
  out << "\\begingroup\\allowdisplaybreaks\n";
  write_structure_latex(out, discovery);
  if (const auto& change = discovery.change) {
    out << "\\paragraph{Coordinates}\nKahan's map commutes with the affine change to\n";
    Equations rows;
    for (std::size_t i = 0; i < discovery.system.dimension(); ++i)
      rows.emplace_back(latex_name(name_of(change->system.variables[i])),
                        canonical(change->new_from_old[i], discovery.system));
    write_equations_latex(out, rows);
  }
  const Abbreviations names(discovery, max_inline_terms, true);
  const std::string stem = unused_stem(discovery.system, "IFG");
  out << "\\paragraph{Integrals}\n";
  if (discovery.integrals.empty()) out << "None was found.\n";
  if (discovery.integrals.size() > 1) out << "These are functionally independent.\n";
  for (std::size_t i = 0; i < discovery.integrals.size(); ++i)
    write_finding_latex(out, latex_name(stem + std::to_string(i + 1)), discovery.integrals[i],
                        discovery, names);
  out << "\\paragraph{Invariant measure}\n";
  if (discovery.densities.empty()) out << "None was found.\n";
  for (const Invariant& m : discovery.densities)
    write_finding_latex(out, latex_name(unused_stem(discovery.system, "mMW")), m, discovery, names);
  if (!names.list().empty()) out << "\\paragraph{Long factors}\nAbove,\n";
  Equations rows;
  for (const Polynomial& P : names.list()) {
    const std::string name = latex_name(names.name_for(P).value());
    if (P.term_count() <= max_shown_terms) {
      rows.emplace_back(name, Fraction(P));
    } else {
      fmt::print(out, "${}$ has {} terms;\n", name, P.term_count());
    }
  }
  if (!rows.empty()) write_equations_latex(out, rows);
  write_sentences_latex(out << "\\paragraph{Search}\n", extent_of(discovery));
  if (discovery.growth)
    write_sentences_latex(out << "\\paragraph{Degree growth (evidence, not proof)}\n",
                          growth_of(*discovery.growth));
  out << "\\par\\endgroup\n";
}

}  // namespace kahan
