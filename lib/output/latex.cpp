#include "output/latex.hpp"

#include <algorithm>
#include <ostream>

#include <fmt/format.h>
#include <fmt/ostream.h>

#include "algebra/plain.hpp"
#include "output/text.hpp"
#include "system/names.hpp"

namespace kahan {

namespace {

constexpr std::size_t terms_per_line = 4;

std::string latex_word(const std::string& word) {
  // These letters look like Latin ones, and TeX has no command for them.
  static const std::map<std::string, std::string> latin{
      {"omicron", "o"}, {"Alpha", "A"}, {"Beta", "B"},  {"Epsilon", "E"}, {"Zeta", "Z"},
      {"Eta", "H"},     {"Iota", "I"},  {"Kappa", "K"}, {"Mu", "M"},      {"Nu", "N"},
      {"Omicron", "O"}, {"Rho", "P"},   {"Tau", "T"},   {"Chi", "X"}};
  if (latin.contains(word)) return "\\mathrm{" + latin.at(word) + "}";
  if (is_greek(word)) return "\\" + word;
  return word.size() <= 1 || std::isdigit(word[0]) != 0 ? word : "\\mathit{" + word + "}";
}

std::string joined(const std::vector<std::string>& terms, const std::string& line_break = {}) {
  std::string text;
  for (std::size_t i = 0; i < terms.size(); ++i)
    text += (i > 0 && i % terms_per_line == 0 ? line_break : "") + terms[i];
  return terms.empty() ? "0" : text;
}

/// Each with its sign.
std::vector<std::string> terms_of(const ScaledPolynomial& polynomial) {
  const Ring& ring = polynomial.polynomial.ring();
  std::vector<std::string> names;
  for (std::size_t i = 0; i < ring.layout().steps_end; ++i)
    names.push_back(latex_name(name_of(ring.generators()[i])));
  for (const Radicand radicand : ring.radicands())
    names.push_back(fmt::format("\\sqrt{{{}}}", radicand));
  const std::vector<std::size_t> order = factor_order(ring.layout());
  std::vector<std::string> terms;
  polynomial.for_each_term([&](const Term& term, const Polynomial* divisor) {
    std::string above(term.numerator == "1" ? "" : term.numerator);
    std::string below(term.denominator == "1" ? "" : term.denominator);
    for (const std::size_t i : order) {
      const int power = std::abs(term.exponents[i]);
      std::string& side = term.exponents[i] > 0 ? above : below;
      if (power > 0)
        side +=
            (side.empty() ? "" : " ") + names[i] + (power > 1 ? fmt::format("^{{{}}}", power) : "");
    }
    if (divisor != nullptr)
      below += fmt::format(fmt::runtime(below.empty() ? "{}" : "({})"),
                           joined(terms_of(unscaled(*divisor))));
    if (above.empty()) above = "1";
    std::string text;
    PlainTerms::append_sign(text, term, terms.empty());
    terms.push_back(text + (below.empty() ? above : "\\frac{" + above + "}{" + below + "}"));
  });
  return terms;
}

}  // namespace

std::string latex_name(const std::string& name) {
  const std::string stem = parts_of(name).stem;
  std::vector<std::string> indices;
  for (std::size_t from = stem.size(); from < name.size();) {
    const std::size_t to = std::min(name.find('_', from), name.size());
    if (to > from) indices.push_back(latex_word(name.substr(from, to - from)));
    from = to + 1;
  }
  return latex_word(stem) +
         (indices.empty() ? "" : fmt::format("_{{{}}}", fmt::join(indices, ",")));
}

std::string latex(const Quotient& quotient) {
  std::string numerator = joined(terms_of(quotient.numerator()));
  if (quotient.denominator().is_one()) return numerator;
  return "\\frac{" + numerator + "}{" + joined(terms_of(quotient.denominator())) + "}";
}

void write_equations_latex(std::ostream& out,
                           const std::vector<std::pair<std::string, Quotient>>& equations) {
  out << "\\begingroup\\allowdisplaybreaks\n\\begin{align*}";
  for (const auto& [left, right] : equations) {
    out << (&left == &equations[0].first ? "\n" : " \\\\\n") << left << " &= "
        << (right.denominator().is_one() ? joined(terms_of(right.numerator()), " \\\\\n  &\\quad")
                                         : latex(right));
  }
  out << "\n\\end{align*}\n\\endgroup\n";
}

void write_formulas_latex(std::ostream& out, const System& system, const Formulas& formulas) {
  const std::string line_break = " \\\\\n  &\\quad";
  const std::string D = latex_name(name_for_D(system));
  out << "\\begingroup\\allowdisplaybreaks\n\\begin{align*}\n"
      << D << " &= " << joined(terms_of(formulas.D), line_break);
  const auto write = [&](const std::string& name, const Quotient& quotient) {
    const std::string numerator = joined(terms_of(quotient.numerator()), line_break);
    out << " \\\\\n" << name << " &= ";
    if (quotient.denominator().is_one()) {
      out << numerator;
    } else if (quotient.denominator() == formulas.D) {
      out << "\\frac{1}{" << D << "}"
          << (numerator == "1" ? "" : "\\Bigl(" + numerator + "\\Bigr)");
    } else {
      out << "\\Bigl(" << numerator << "\\Bigr)" << line_break << "\\Big/\\Bigl("
          << joined(terms_of(quotient.denominator()), line_break) << "\\Bigr)";
    }
  };
  for (std::size_t i = 0; i < system.dimension(); ++i)
    write(latex_name(name_of(system.variables[i])) + "'", formulas.map[i]);
  for (std::size_t i = 0; formulas.inverse && i < system.dimension(); ++i)
    write(latex_name(name_of(system.variables[i])) + "^{-}", (*formulas.inverse)[i]);
  if (formulas.modified_hamiltonian) write("\\widetilde{H}", *formulas.modified_hamiltonian);
  if (formulas.density) write("\\text{density}", *formulas.density);
  for (const Polynomial& casimir : formulas.casimirs)
    write("\\text{Casimir}", Quotient(Fraction(casimir)));
  out << "\n\\end{align*}\n\\endgroup\n";
}

void write_degrees_latex(std::ostream& out, const std::vector<DegreeRow>& rows) {
  const bool is_table = !rows.at(0).witness.empty();
  out << "\\begin{tabular}{rrccccl" << (is_table ? "l" : "")
      << "}\n\\hline\n$n$ & $k$ & $\\widetilde{H}$ & bound & map & bound & upper bound by"
      << (is_table ? " & attained by $H$" : "") << " \\\\\n\\hline\n";
  for (const DegreeRow& row : rows) {
    const auto cells = [&](const BoundedDegrees& both) {
      return fmt::format("${}{}$ & ${}$", row.exact ? "" : "\\ge ", both.degrees.text(),
                         both.bound.text());
    };
    fmt::print(out, "{} & {} & {} & {} & {}{} \\\\\n", row.dimension,
               row.rank ? std::to_string(*row.rank) : "--",
               row.modified_hamiltonian ? cells(*row.modified_hamiltonian) : "-- & --",
               cells(row.map), row.upper_bound, is_table ? " & $\\sum_i x_i^3$" : "");
  }
  out << "\\hline\n\\end{tabular}\n";
}

}  // namespace kahan
