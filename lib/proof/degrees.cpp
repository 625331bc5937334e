#include "proof/degrees.hpp"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <fmt/format.h>

#include "algebra/modular/line.hpp"
#include "method/lazy_orbit.hpp"
#include "method/size.hpp"
#include "method/structure.hpp"
#include "print/plain.hpp"
#include "proof/direct.hpp"
#include "proof/error_bound.hpp"
#include "system/problem.hpp"

namespace kahan {

namespace {

constexpr Count max_generic_terms = 400'000;

/// Lower bounds for the degrees of a formula, or of the map.
Degrees degrees_on_a_line(const System& system, const std::optional<ex>& formula) {
  if (system.dimension() > max_dimension_on_a_line) {
    throw LimitError(fmt::format("degrees without an expansion are past the limit of {} variables",
                                 max_dimension_on_a_line));
  }
  // Seeded by the question, so that none can be written to suit the prime.
  std::string question = plain(formula.value_or(0), RootSpelling::as_powers);
  for (const ex& part : {sum(system.field), system.step.value})
    question += plain(part, RootSpelling::as_powers);
  Random random(question);
  for (int attempt = 0;; ++attempt) {
    try {
      LazyOrbit<LineField> point = random_line(system, random);
      if (formula) return point.value(*formula).degrees();
      std::vector<LineFunction> image;
      for (const ex& x : system.variables) image.push_back(point.next().value(x));
      return common_degrees(image);
    } catch (const Pole&) {
      if (attempt == 3) throw;
    }
  }
}

DegreeRow row_with_bounds(std::size_t dimension, std::optional<std::size_t> rank) {
  const auto k = static_cast<long>(rank.value_or(dimension));
  const bool full = rank == dimension;
  DegreeRow row{dimension, rank};
  row.map.bound = {full ? k : k + 1, k};
  if (rank) row.modified_hamiltonian = {{}, {full ? k + 1 : k + 3, k}};
  return row;
}

/// Lowest terms with square roots can miss a factor; a line that shows the same degrees rules that
/// out.
bool is_certain(const Degrees& expanded, const System& system, const std::optional<ex>& formula) {
  return system.radicands.empty() || degrees_on_a_line(system, formula) == expanded;
}

/// With square roots the components' denominators can share a factor unseen, but all divide D.
Degrees degrees_of_map(const MapFormulas& formulas) {
  const Degrees found = common_degrees(formulas.map);
  const long excess = std::max(0L, found.denominator - formulas.D.polynomial.degree());
  return {found.numerator - excess, found.denominator - excess};
}

}  // namespace

bool DegreeRow::within_bounds() const {
  return map.degrees.within(map.bound) &&
         (!modified_hamiltonian ||
          modified_hamiltonian->degrees.within(modified_hamiltonian->bound));
}

bool DegreeRow::attains_bounds() const {
  return map.degrees == map.bound &&
         (!modified_hamiltonian || modified_hamiltonian->degrees == modified_hamiltonian->bound);
}

DegreeRow degrees_of(const System& system, const MapFormulas* formulas) {
  if (formulas != nullptr) {
    DegreeRow row = row_with_bounds(system.dimension(), formulas->rank);
    row.upper_bound = "expansion";
    row.map.degrees = degrees_of_map(*formulas);
    if (row.modified_hamiltonian)
      row.modified_hamiltonian->degrees = formulas->modified_hamiltonian.value().degrees();
    if (system.radicands.empty()) return row;
    // Here the expansion bounds the degrees only from above, and a line from below.
    DegreeRow lower = degrees_of(system, nullptr);
    if (!row.within_bounds() && lower.within_bounds())
      throw LimitError("the degrees are undecided: a factor that needs a square root may cancel");
    lower.upper_bound = row.upper_bound;
    lower.exact = lower.map.degrees == row.map.degrees &&
                  (!row.modified_hamiltonian ||
                   lower.modified_hamiltonian.value().degrees == row.modified_hamiltonian->degrees);
    return lower;
  }
  const Degrees of_map = degrees_on_a_line(system, std::nullopt);
  DegreeRow row = row_with_bounds(
      system.dimension(), system.hamiltonian
                              ? std::optional(rank_of(system.hamiltonian->K, default_engine))
                              : std::nullopt);
  row.upper_bound = system.hamiltonian ? "Proposition 4" : "Cramer's rule";
  row.map.degrees = of_map;
  if (row.modified_hamiltonian)
    row.modified_hamiltonian->degrees = degrees_on_a_line(system, vocabulary::Htilde());
  row.exact = row.attains_bounds();
  return row;
}

DegreeRow true_degrees(const System& system, std::optional<Engine> engine,
                       std::uint64_t most_terms) {
  std::optional<Expansion> expansion =
      expand_within(system, engine, std::min(most_terms, max_generic_terms));
  if (!expansion) {
    require_birational(system);
    DegreeRow row = degrees_of(system, nullptr);
    if (!row.exact) expansion = expand_within(system, engine, most_terms);
    if (!expansion) return row;
  }
  const MapFormulas formulas = formulas_of(system, *std::move(expansion));
  return degrees_of(system, &formulas);
}

DegreeRow generic_degrees(std::size_t dimension, std::size_t rank) {
  // Any K of this rank is the Darboux form in some basis, and degrees do not depend on the basis.
  const System witness = darboux_system(dimension, rank, sum_of_cubes);
  DegreeRow row = degrees_of(witness, nullptr);
  row.witness = fmt::format("H = {}; K = darboux({})",
                            plain(witness.hamiltonian.value().H, RootSpelling::as_sqrt), rank);
  if (dimension > 6) return row;

  if (const auto generic = expand_within(darboux_system(dimension, rank, generic_cubic),
                                         default_engine, max_generic_terms)) {
    // Cancelling can only lower these.
    Degrees of_map{0, generic->D.degree()};
    for (const Polynomial& Y : generic->map().numerators)
      of_map.numerator = std::max(of_map.numerator, Y.degree());
    const Degrees of_energy{generic->P.value().degree(), generic->D.degree()};
    row.upper_bound = "generic cubic";
    row.exact = of_map == row.map.degrees && of_energy == row.modified_hamiltonian.value().degrees;
  }
  return row;
}

Decision decide_degree(const Claim& claim, const System& system,
                       const std::function<Expansion()>& expansion, const TimeBudget& budget) {
  const std::optional<ex> formula =
      claim.formulas.empty() ? std::nullopt : std::optional(claim.formula());
  const auto measured =
      [&](const std::function<std::optional<Degrees>()>& work) -> std::optional<Degrees> {
    const auto found = budget.run([&]() -> std::optional<Message> {
      const auto degrees = work();
      if (!degrees) return std::nullopt;
      return Message{std::to_string(degrees->numerator), std::to_string(degrees->denominator)};
    });
    if (!found) return std::nullopt;
    return Degrees{std::stol(found->at(0)), std::stol(found->at(1))};
  };
  Decision decision{claim, Verdict::undecided, "line"};
  const auto refute = [&](const Degrees& found) {
    decision.verdict = Verdict::refuted;
    decision.witness = Witness{.degrees = std::pair(found, claim.degrees)};
  };

  const Complexity complexity =
      complexity_of({{formula.value_or(vocabulary::next(system.variables[0])), 0}}, system);
  std::optional<Degrees> lower;
  if (complexity.top <= 100'000 && system.dimension() <= 30)
    lower = degrees_on_a_line(system, formula);
  try {
    const auto exact = measured([&]() -> std::optional<Degrees> {
      Degrees found;
      if (!formula) {
        found = degrees_of_map(formulas_of(system, expansion()));
      } else if (vocabulary::occurs_in(*formula)) {
        found = substituted(*formula, system, expansion()).degrees();
      } else {
        found = to_fraction(*formula, ring_of(*formula, system.variables)).degrees();
      }
      return is_certain(found, system, formula) ? std::optional(found) : std::nullopt;
    });
    if (exact) {
      decision.method = "expansion";
      decision.verdict = Verdict::proved;
      if (*exact != claim.degrees) refute(*exact);
      return decision;
    }
    decision.note = "a factor that needs a square root may cancel";
  } catch (const LimitError& error) {
    decision.note = error.what();
  }
  // The degrees on a line are the true ones unless a resultant or a leading coefficient vanishes.
  const Count size = times(4, plus(complexity.top, complexity.bottom) + 1);
  const long bits = error_bits_per_sample(
      {times(size, size), 0, times(size, plus(complexity.height, size))}, system);
  if (lower && !lower->within(claim.degrees)) {
    refute(*lower);
    decision.note = "the true degrees are at least these";
  } else if (lower == claim.degrees && bits > 0) {
    decision.verdict = Verdict::probable;
    decision.error_bits = bits;
  }
  return decision;
}

}  // namespace kahan
