#include "output/discovery.hpp"

#include <algorithm>
#include <ostream>
#include <sstream>

#include <fmt/format.h>
#include <fmt/ostream.h>
#include <nlohmann/json.hpp>

#include "algebra/plain.hpp"
#include "output/json.hpp"
#include "output/latex.hpp"
#include "output/text.hpp"
#include "output/verdict_text.hpp"

namespace kahan {

namespace {

using Origin = Invariant::Origin;
using Lines = std::vector<std::string>;

/// A polynomial with more terms is left to the formats that programs read.
constexpr std::size_t max_shown_terms = 1000;
constexpr std::size_t max_inline_terms = 12;
constexpr std::size_t max_inline_terms_in_latex = 3;

std::vector<const Invariant*> findings_of(const Discovery& discovery) {
  std::vector<const Invariant*> all;
  for (const Invariant& F : discovery.integrals) all.push_back(&F);
  for (const Invariant& m : discovery.densities) all.push_back(&m);
  return all;
}

bool is_one_polynomial(const Factored& F) {
  return F.unit() == 1 && F.powers().size() == 1 && F.powers()[0].second == 1;
}

/// Names for the long factors, which the integrals and the density tend to share.
class Abbreviations {
 public:
  Abbreviations() = default;
  Abbreviations(const Discovery& discovery, std::size_t longest_inline, bool with_limits)
      : stem_(unused_stem(discovery.system, "PQRS")) {
    const auto add = [&](const std::optional<Factored>& F) {
      if (!F || (is_one_polynomial(*F) && F->term_count() <= max_shown_terms)) return;
      for (const auto& [factor, exponent] : F->powers()) {
        if (factor.term_count() > longest_inline && !name_for(factor)) list_.push_back(factor);
      }
    };
    for (const Invariant* finding : findings_of(discovery)) {
      add(finding->formula);
      if (with_limits) add(finding->limit);
    }
  }

  [[nodiscard]] const Polynomials& list() const { return list_; }
  [[nodiscard]] std::optional<std::string> name_for(const Polynomial& factor) const {
    const auto known = std::ranges::find(list_, factor);
    if (known == list_.end()) return std::nullopt;
    return stem_ + std::to_string(known - list_.begin() + 1);
  }

 private:
  std::string stem_;
  Polynomials list_;
};

/// The numerator of F for sign 1, and its denominator for sign −1.
struct Side {
  Side(const Factored& F, long sign)
      : number(plain(ex(abs(sign > 0 ? F.unit().numer() : F.unit().denom())), Roots::as_powers)) {
    for (const auto& [factor, exponent] : F.powers()) {
      if (sign * exponent > 0) powers.emplace_back(factor, sign * exponent);
    }
    if (number == "1" && !powers.empty()) number.clear();
  }

  [[nodiscard]] std::size_t size() const { return powers.size() + (number.empty() ? 0 : 1); }

  std::string number;
  std::vector<Factored::Power> powers;
};

void append(Pieces& pieces, const Side& side, const Abbreviations& names) {
  pieces.emplace_back(side.number);
  bool is_first = side.number.empty();
  for (const auto& [factor, exponent] : side.powers) {
    if (!std::exchange(is_first, false)) pieces.emplace_back("*");
    if (const auto name = names.name_for(factor)) {
      pieces.emplace_back(*name);
    } else if (plain(factor, Roots::as_powers).find_first_of(" *^/") == std::string::npos) {
      pieces.emplace_back(factor);
    } else {
      pieces.insert(pieces.end(), {"(", factor, ")"});
    }
    if (exponent > 1) pieces.emplace_back(fmt::format("^{}", exponent));
  }
}

/// A formula that was not expanded, in the words of a claim.
std::string in_words(const Invariant& finding, Roots roots) {
  const ex& formula = finding.decision.claim.formula;
  if (finding.origin == Origin::linear) return plain(formula, roots);
  return finding.decision.claim.kind == ClaimKind::integral ? "Htilde" : "1/D";
}

Pieces pieces_of(const Factored& F, const Abbreviations& names) {
  if (is_one_polynomial(F) && !names.name_for(F.powers()[0].first)) return {F.powers()[0].first};
  Pieces pieces{F.unit().is_negative() ? "-" : ""};
  append(pieces, Side(F, 1), names);
  const Side below(F, -1);
  if (below.number == "1") return pieces;
  pieces.emplace_back(below.size() > 1 ? "/(" : "/");
  append(pieces, below, names);
  pieces.emplace_back(below.size() > 1 ? ")" : "");
  return pieces;
}

Pieces pieces_of(const Invariant& finding, const Abbreviations& names) {
  if (!finding.formula) return {in_words(finding, Roots::as_sqrt)};
  return pieces_of(*finding.formula, names);
}

std::string spelled(const ex& formula, const System& system, Roots roots = Roots::as_sqrt) {
  // A ring with a generator for each variable of a lattice would cost the square of its size.
  return system.dimension() > 200 ? plain(formula, roots)
                                  : plain(canonical(formula, system), roots);
}

// In the sentences below, mathematics stands between dollar signs, and reads alike with and without
// LaTeX.

std::string without_dollars(std::string sentence) {
  std::erase(sentence, '$');
  return sentence;
}

std::string counted(std::size_t count, const std::string& noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string without_structure(const Discovery& discovery) {
  if (discovery.structure_is_decided) return "none with a constant $K$";
  if (discovery.system.dimension() <= max_structure_dimension)
    return "none found, but one with a degenerate $K$ is not ruled out";
  return fmt::format("not sought with more than {} variables", max_structure_dimension);
}

std::string status_of(const Invariant& finding) {
  const bool is_integral = finding.decision.claim.kind == ClaimKind::integral;
  std::string status(name_of(finding.decision.verdict));
  if (finding.origin == Origin::linear && is_integral) return status + "; linear";
  if (finding.origin != Origin::hamiltonian) return status;
  return status + (is_integral ? "; the modified Hamiltonian" : "; from the Hamiltonian structure");
}

std::string_view word_for(Origin origin) {
  if (origin == Origin::darboux) return "darboux";
  return origin == Origin::linear ? "linear" : "hamiltonian";
}

Lines extent_of(const Discovery& discovery) {
  const Searched& searched = discovery.searched;
  Lines lines;
  if (!searched.skipped.empty() && !discovery.is_exhausted())
    lines.push_back("Darboux polynomials were not sought: " + searched.skipped);
  if (!searched.degrees.empty()) {
    const long degree = searched.degrees.back().degree;
    std::vector<std::size_t> counts;
    for (const SearchedDegree& done : searched.degrees) counts.push_back(done.cofactors);
    lines.push_back(fmt::format("Darboux polynomials $P$ up to degree {}, in {}{}", degree,
                                counted(searched.dimension, "variable"),
                                searched.dimension < discovery.system.dimension()
                                    ? " with the linear integrals fixed"
                                    : ""));
    lines.emplace_back(
        searched.factors
            ? "cofactors: 1, the Jacobian determinant $J$, and products of powers of its factors"
            : "cofactors: 1, $J$, $J^2$ and any that orbits reveal; the Jacobian determinant $J$ "
              "is "
              "too large to factor");
    lines.push_back(fmt::format("cofactors tried at each degree: {}", fmt::join(counts, ", ")));
    const long complete = searched.complete_degree();
    if (discovery.integrals.size() + 1 < discovery.system.dimension()) {
      if (complete > 0)
        lines.push_back(fmt::format("no {}rational integral has degree up to {}",
                                    discovery.integrals.empty() ? "" : "further independent ",
                                    complete));
      if (complete < degree)
        lines.push_back(fmt::format("from degree {} on, an integral could have another cofactor",
                                    complete + 1));
    }
    if (discovery.densities.empty())
      lines.push_back(fmt::format("no density $1/P$ has $P$ of degree up to {}", degree));
  }
  if (discovery.is_exhausted()) {
    lines.push_back(fmt::format("nothing is left to find{}: {} leave{} room for no more",
                                discovery.system.step.is_symbolic() ? "" : " for a generic step",
                                counted(discovery.system.dimension(), "variable"),
                                discovery.system.dimension() == 1 ? "s" : ""));
  } else if (!searched.degrees.empty()) {
    lines.emplace_back(discovery.system.parameters.empty()
                           ? "this holds for a generic step; special values may have more"
                           : "this holds for a generic step and parameters; special values may "
                             "have more");
  }
  if (!searched.stopped.empty())
    lines.push_back(fmt::format("stopped at degree {} of {}: {}",
                                std::min(std::ssize(searched.degrees) + 1, searched.max_degree),
                                searched.max_degree, searched.stopped));
  return lines;
}

std::string word_for(const Trend& trend) {
  if (trend.kind == Trend::Kind::unclear) return "unclear";
  return trend.kind == Trend::Kind::polynomial ? "polynomial" : "exponential";
}

Lines growth_of(const Growth& growth) {
  Lines lines{fmt::format("degrees of the iterates on a random line modulo a prime: {}",
                          fmt::join(growth.degrees, ", "))};
  if (growth.trend.kind == Trend::Kind::polynomial) {
    const Lines orders{"bounded", "linear", "quadratic", "cubic", "quartic", "quintic"};
    lines.push_back(fmt::format("the growth looks polynomial ({}), as for an integrable map",
                                orders.at(growth.trend.order)));
  } else if (growth.trend.kind == Trend::Kind::exponential) {
    lines.emplace_back("the growth looks exponential, as for a map that is not integrable");
  } else {
    lines.emplace_back("these are too few to tell polynomial from exponential growth");
  }
  if (!growth.stopped.empty()) lines.push_back("stopped: " + growth.stopped);
  return lines;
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

/// Spells formulas of the working system for JSON, with each new coordinate as a bracket.
class JsonSpeller {
 public:
  explicit JsonSpeller(const Discovery& discovery) {
    if (!discovery.change) return;
    for (std::size_t i = 0; i < discovery.system.dimension(); ++i) {
      brackets_[name_of(discovery.change->system.variables[i])] =
          "(" + spelled(discovery.change->new_from_old[i], discovery.system, Roots::as_powers) +
          ")";
    }
  }

  [[nodiscard]] std::string operator()(const Pieces& pieces) const {
    std::string text;
    for (const auto& piece : pieces) {
      const auto* polynomial = std::get_if<Polynomial>(&piece);
      text += polynomial != nullptr ? plain(*polynomial, Roots::as_powers) : std::get<0>(piece);
    }
    std::string result;
    for (std::size_t from = 0; from < text.size();) {
      const std::size_t to = std::max(from + 1, text.find_first_of(" +-*/^()", from));
      const std::string word = text.substr(from, to - from);
      result += brackets_.contains(word) ? brackets_.at(word) : word;
      from += word.size();
    }
    return result;
  }

 private:
  std::map<std::string, std::string> brackets_;
};

Json findings_json(const std::vector<Invariant>& findings, const JsonSpeller& spell) {
  Json list = Json::array();
  for (const Invariant& finding : findings) {
    const Decision& decision = finding.decision;
    Json entry{{"formula", finding.formula ? spell(pieces_of(*finding.formula, {}))
                                           : spell({in_words(finding, Roots::as_powers)})},
               {"verdict", name_of(decision.verdict)},
               {"origin", word_for(finding.origin)},
               {"limit", finding.limit ? Json(spell(pieces_of(*finding.limit, {}))) : Json()}};
    if (decision.error_bits) entry["error_bound"] = fmt::format("1/2^{}", *decision.error_bits);
    if (!decision.note.empty()) entry["note"] = decision.note;
    list.push_back(entry);
  }
  return list;
}

Json text_or_null(const std::string& text) { return text.empty() ? Json() : Json(text); }

Json structure_json(const Discovery& discovery) {
  const System& system = discovery.system;
  if (!system.hamiltonian) return {};
  const auto spell = [&](const ex& formula) { return spelled(formula, system, Roots::as_powers); };
  // The brackets stand for a matrix that would be huge.
  Json K = system.dimension() <= 200 ? Json::array() : Json();
  for (std::size_t i = 0; K.is_array() && i < system.dimension(); ++i) {
    Lines row(system.dimension(), "0");
    for (const auto& [j, value] : system.hamiltonian->K[i]) row[j] = spell(value);
    K.push_back(row);
  }
  Lines casimirs;
  for (const ex& casimir : discovery.casimirs) casimirs.push_back(spell(casimir));
  return {{"H", spell(system.hamiltonian->H)},
          {"K", K},
          {"rank", discovery.rank ? Json(*discovery.rank) : Json()},
          {"casimirs", discovery.rank ? Json(casimirs) : Json()},
          {"given", discovery.structure_was_given}};
}

Json searched_json(const Discovery& discovery, const JsonSpeller& spell) {
  const Searched& searched = discovery.searched;
  Json factors = searched.factors ? Json::array() : Json();
  for (const auto& [degree, exponent, formula] :
       searched.factors.value_or(std::vector<JacobianFactor>())) {
    factors.push_back({{"degree", degree},
                       {"exponent", exponent},
                       {"formula", formula ? Json(spell({*formula})) : Json()}});
  }
  Json degrees = Json::array();
  for (const auto& [degree, cofactors, is_complete] : searched.degrees)
    degrees.push_back({{"degree", degree}, {"cofactors", cofactors}, {"complete", is_complete}});
  return {{"structure_decided", discovery.structure_is_decided},
          {"dimension", searched.dimension},
          {"max_degree", searched.max_degree},
          {"jacobian_factors", factors},
          {"degrees", degrees},
          {"exhausted", discovery.is_exhausted()},
          {"skipped", text_or_null(searched.skipped)},
          {"stopped", text_or_null(searched.stopped)}};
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
  const Abbreviations names(discovery, max_inline_terms_in_latex, true);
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

void write_discovery_json(std::ostream& out, const Discovery& discovery) {
  const JsonSpeller spell(discovery);
  Json fields = json_of(discovery.system);
  fields["hamiltonian"] = structure_json(discovery);
  fields["coordinates"] = discovery.change ? Json::array() : Json();
  for (std::size_t i = 0; discovery.change && i < discovery.system.dimension(); ++i)
    fields["coordinates"].push_back(
        spelled(discovery.change->new_from_old[i], discovery.system, Roots::as_powers));
  fields["independent_integrals"] = discovery.integrals.size();
  fields["integrals"] = findings_json(discovery.integrals, spell);
  fields["densities"] = findings_json(discovery.densities, spell);
  fields["searched"] = searched_json(discovery, spell);
  fields["growth"] = Json();
  if (const auto& growth = discovery.growth) {
    const bool is_polynomial = growth->trend.kind == Trend::Kind::polynomial;
    fields["growth"] = {{"status", "evidence"},
                        {"degrees", growth->degrees},
                        {"looks", word_for(growth->trend)},
                        {"order", is_polynomial ? Json(growth->trend.order) : Json()},
                        {"stopped", text_or_null(growth->stopped)}};
  }
  write_document(out, fields);
}

}  // namespace kahan
