#include "output/text.hpp"

#include <algorithm>
#include <cstddef>
#include <optional>
#include <ostream>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "algebra/common_denominator.hpp"
#include "algebra/engine.hpp"
#include "print/plain.hpp"
#include "print/text_line.hpp"

namespace kahan {

namespace {

constexpr std::size_t short_terms = 150;
constexpr std::size_t shown_terms = 40;
constexpr std::size_t shown_items = 12;

void write_polynomial(std::ostream& out, const std::string& name,
                      const ScaledPolynomial& polynomial) {
  TextLine line(out, name + " = ");
  line.append(polynomial);
  line.end();
}

/// `shared`, if given, is a denominator that has been printed under that name.
void write_quotient(std::ostream& out, const std::string& name, const Quotient& quotient,
                    const std::optional<std::pair<ScaledPolynomial, std::string>>& shared = {}) {
  const ScaledPolynomial numerator = quotient.numerator();
  const ScaledPolynomial denominator = quotient.denominator();
  if (denominator.is_one()) return write_polynomial(out, name, numerator);
  const bool bracketed = may_print_as_sum(numerator);
  TextLine line(out, name + (bracketed ? " = (" : " = "));
  line.append(numerator);
  line.append(bracketed ? ")/" : "/");
  if (shared && shared->first == denominator) {
    line.append(shared->second);
  } else {
    line.append("(");
    line.append(denominator);
    line.append(")");
  }
  line.end();
}

void write_expression(std::ostream& out, const std::string& name, const ex& formula,
                      const System& system) {
  if (const std::size_t terms = summands(formula).size(); terms > shown_terms) {
    out << "  " << name << " has " << terms << " terms\n";
  } else if (common_denominator_of(formula).terms > short_terms) {
    out << "  " << name << " = " << plain(formula, RootSpelling::as_sqrt) << '\n';
  } else {
    write_quotient(out, name, canonical(formula, system));
  }
}

std::string listed(const std::vector<std::string>& items, std::size_t count) {
  if (count == 0) return "none";
  if (count <= items.size()) return fmt::format("{}", fmt::join(items, ", "));
  return fmt::format("{}, … ({} in all)", fmt::join(items, ", "), count);
}

std::string names_text(const exvector& symbols) {
  std::vector<std::string> names;
  for (std::size_t i = 0; i < std::min(symbols.size(), symbols.size() > 30 ? shown_items : 30); ++i)
    names.push_back(name_of(symbols[i]));
  return listed(names, symbols.size());
}

std::string brackets_text(const System& system) {
  const SparseMatrix& K = system.hamiltonian.value().K;
  std::vector<std::string> brackets;
  std::size_t count = 0;
  for (std::size_t i = 0; i < K.size(); ++i) {
    for (const auto& [j, value] : K[i]) {
      if (i > j || ++count > (K.size() > 12 ? 3 : shown_items)) continue;
      const bool flip =
          value.info(GiNaC::info_flags::rational) && value.info(GiNaC::info_flags::negative);
      brackets.push_back(
          fmt::format("{{{}, {}}} = {}", name_of(system.variables[flip ? j : i]),
                      name_of(system.variables[flip ? i : j]),
                      plain(canonical(flip ? K[j].at(i) : value, system), RootSpelling::as_sqrt)));
    }
  }
  return count == 0 ? "zero" : listed(brackets, count);
}

std::size_t terms_in(const std::vector<Quotient>& quotients) {
  std::size_t terms = 0;
  for (const Quotient& quotient : quotients) terms += quotient.numerator().polynomial.term_count();
  return terms;
}

}  // namespace

void write_system_text(std::ostream& out, const SystemFile& file, std::optional<std::size_t> rank) {
  const System& system = file.system;
  out << "System\n  variables:  " << names_text(system.variables.list())
      << (file.variables_inferred ? "  (inferred from H)" : "")
      << "\n  parameters: " << names_text(system.parameters)
      << "\n  step:       " << name_of(system.step.symbol)
      << (system.step.is_symbolic()
              ? ""
              : " = " + plain(canonical(system.step.value, system), RootSpelling::as_sqrt))
      << '\n';
  if (system.hamiltonian) {
    const std::string about = (file.structure_inferred ? "the default" : "") +
                              std::string(file.structure_inferred && rank ? ", " : "") +
                              (rank ? "rank " + std::to_string(*rank) : "");
    out << "  K:          " << brackets_text(system) << (about.empty() ? "" : "  (" + about + ")")
        << '\n';
    write_expression(out, "H", system.hamiltonian->H, system);
  }
  const std::size_t shown = system.dimension() > shown_items ? 3 : system.dimension();
  for (std::size_t i = 0; i < shown; ++i)
    write_expression(out, name_of(system.variables[i]) + "'", system.field[i], system);
  if (shown < system.dimension()) out << "  … (" << system.dimension() << " equations in all)\n";
  if (file.dialect != Dialect::plain) out << "  read as:    " << name_of(file.dialect) << '\n';
  for (const auto& [name, value, line] : file.values) {
    out << (&name == &file.values[0].name ? "  values:     " : "              ") << name << " = "
        << plain(canonical(value, system), RootSpelling::as_sqrt)
        << (line > 0 ? fmt::format("  (line {})\n", line) : "  (from a setting)\n");
  }
  if (!file.skipped_lines.empty()) {
    out << fmt::format("  skipped:    line{} {}\n", file.skipped_lines.size() > 1 ? "s" : "",
                       fmt::join(file.skipped_lines, ", "));
  }
}

void write_equation_text(std::ostream& out, const std::string& name, const Quotient& formula) {
  write_quotient(out, name, formula);
}

void write_formulas_text(std::ostream& out, const System& system, const MapFormulas& formulas) {
  const std::pair D(formulas.D, name_for_D(system));
  out << "Formulas\n";
  write_polynomial(out, D.second, formulas.D);
  for (std::size_t i = 0; i < system.dimension(); ++i)
    write_quotient(out, "next(" + name_of(system.variables[i]) + ")", formulas.map[i], D);
  for (std::size_t i = 0; formulas.inverse && i < system.dimension(); ++i) {
    write_quotient(out, "previous(" + name_of(system.variables[i]) + ")", (*formulas.inverse)[i],
                   D);
  }
  if (formulas.modified_hamiltonian)
    write_quotient(out, "Htilde", *formulas.modified_hamiltonian, D);
  if (formulas.density) write_quotient(out, "density", *formulas.density, D);
  for (const Polynomial& casimir : formulas.casimirs)
    write_polynomial(out, "Casimir", unscaled(casimir));
}

void write_short_formulas_text(std::ostream& out, const System& system,
                               const std::optional<MapFormulas>& formulas) {
  if (!formulas) {
    out << "Formulas\n  not expanded, because they would be large; `kahan formulas` expands them\n";
    return;
  }
  const std::size_t in_D = formulas->D.polynomial.term_count();
  const std::size_t in_map = terms_in(formulas->map);
  const std::size_t in_energy =
      formulas->modified_hamiltonian ? terms_in({*formulas->modified_hamiltonian}) : 0;
  if (in_D + in_map + in_energy <= short_terms) return write_formulas_text(out, system, *formulas);
  out << "Formulas\n  terms: " << in_D << " in " << name_for_D(system) << ", " << in_map
      << " in the map's numerators";
  if (formulas->modified_hamiltonian) out << ", " << in_energy << " in Htilde's";
  out << "\n  too long to show here; `kahan formulas` prints them\n";
}

}  // namespace kahan
