#include "output/discovery_wording.hpp"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

namespace kahan::wording {

namespace {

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

std::string counted(std::size_t count, const std::string& noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

}  // namespace

std::vector<const Invariant*> findings_of(const Discovery& discovery) {
  std::vector<const Invariant*> all;
  for (const Invariant& F : discovery.integrals) all.push_back(&F);
  for (const Invariant& m : discovery.densities) all.push_back(&m);
  return all;
}

bool is_one_polynomial(const Factored& F) {
  return F.unit() == 1 && F.powers().size() == 1 && F.powers()[0].second == 1;
}

Abbreviations::Abbreviations(const Discovery& discovery, std::size_t longest_inline,
                             bool with_limits)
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

std::optional<std::string> Abbreviations::name_for(const Polynomial& factor) const {
  const auto known = std::ranges::find(list_, factor);
  if (known == list_.end()) return std::nullopt;
  return stem_ + std::to_string(known - list_.begin() + 1);
}

Side::Side(const Factored& F, long sign)
    : number(plain(ex(abs(sign > 0 ? F.unit().numer() : F.unit().denom())), Roots::as_powers)) {
  for (const auto& [factor, exponent] : F.powers()) {
    if (sign * exponent > 0) powers.emplace_back(factor, sign * exponent);
  }
  if (number == "1" && !powers.empty()) number.clear();
}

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

std::string spelled(const ex& formula, const System& system, Roots roots) {
  // A ring with a generator for each variable of a lattice would cost the square of its size.
  return system.dimension() > 200 ? plain(formula, roots)
                                  : plain(canonical(formula, system), roots);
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
              "is too large to factor");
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

}  // namespace kahan::wording
