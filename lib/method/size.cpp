#include "method/size.hpp"

#include <algorithm>
#include <cstddef>
#include <map>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include <fmt/format.h>
#include <ginac/numeric.h>
#include <ginac/operators.h>

#include "algebra/expression.hpp"
#include "runtime/limits.hpp"

namespace kahan {

namespace {

constexpr std::size_t max_expanded_dimension = 300;

/// The monomials of f′, and how high a power of each symbol a minor of f′ can hold.
struct Pattern {
  explicit Pattern(const System& system) {
    struct Spread {
      std::set<std::size_t> rows;
      std::set<std::size_t> columns;
      Count power = 0;
    };
    std::map<ex, Spread, GiNaC::ex_is_less> spreads;
    GiNaC::exset distinct;
    for (std::size_t i = 0; i < system.dimension(); ++i) {
      for (const auto& [j, value] : system.jacobian[i]) {
        for (const ex& term : summands(value)) {
          ex monomial = 1;
          Count total = 0;
          for (const ex& factor : factors(term)) {
            if (GiNaC::is_a<GiNaC::numeric>(factor)) continue;
            const auto [base, exponent] = as_whole_power(factor);
            const Count power = std::abs(exponent);
            Spread& spread = spreads[base];
            spread.rows.insert(i);
            spread.columns.insert(j);
            spread.power = std::max(spread.power, power);
            monomial *= factor;
            total += power;
          }
          distinct.insert(monomial);
          degree = std::max(degree, total);
        }
      }
    }
    monomials = distinct.size();
    for (const auto& [symbol, spread] : spreads)
      caps.push_back(spread.power * std::min(spread.rows.size(), spread.columns.size()));
  }

  /// How many monomials of each degree up to `highest` stay within the caps.
  [[nodiscard]] std::vector<Count> capped_counts(Count highest) const {
    std::vector<Count> counts(highest + 1, 0);
    counts[0] = 1;
    for (const Count cap : caps) {
      for (Count d = highest; d > 0; --d) {
        for (Count power = 1; power <= std::min(cap, d); ++power)
          counts[d] = plus(counts[d], counts[d - power]);
      }
    }
    return counts;
  }

  Count monomials = 0;
  Count degree = 0;
  std::vector<Count> caps;
};

/// The variables, each as near as can be to those before it.
std::vector<std::size_t> connected_order(const System& system) {
  std::vector<std::size_t> order;
  std::set<std::size_t> seen;
  for (std::size_t start = 0, done = 0; start < system.dimension(); ++start) {
    if (seen.insert(start).second) order.push_back(start);
    for (; done < order.size(); ++done) {
      for (const auto& [j, value] : system.jacobian[order[done]]) {
        if (seen.insert(j).second) order.push_back(j);
      }
    }
  }
  return order;
}

/// The system in these variables alone, with the others held at zero.
System restricted_to(const System& system, std::span<const std::size_t> places) {
  exmap others = system.variables.to(exvector(system.dimension(), 0));
  exvector variables;
  exvector field;
  for (const std::size_t i : places) {
    variables.push_back(system.variables[i]);
    field.push_back(system.field[i]);
    others.erase(system.variables[i]);
  }
  return field_system(Symbols(variables), system.parameters, system.step,
                      substitute(field, others));
}

/// The prediction counts many monomials that never arise. This tells by what factor it errs on the
/// largest part of the system that expands at once.
Count overestimate(const System& system) {
  constexpr Count quickly_expanded = 1'500'000;
  const std::vector<std::size_t> order = connected_order(system);
  std::optional<System> part;
  for (std::size_t k = 1; k < std::min<std::size_t>(order.size(), 40); ++k) {
    System larger = restricted_to(system, std::span(order).first(k));
    if (predicted_terms(larger) > quickly_expanded) break;
    part = std::move(larger);
  }
  if (!part) return 1;
  const Expansion trial = expand(*part, Ring(part->generators()));
  return std::max<Count>(1, predicted_terms(*part) / trial.term_count());
}

}  // namespace

Count predicted_terms(const System& system) {
  const Count n = system.dimension();
  if (n > max_expanded_dimension) return uncountable;
  const Pattern pattern(system);
  const Count m = step_degree_bound(system, default_engine);
  const Count highest = std::min<Count>(m * pattern.degree, 1000);
  const std::vector<Count> capped = pattern.capped_counts(highest);
  Count field_terms = 0;
  for (const ex& component : system.field) field_terms += summands(component).size();
  const Count energy_terms = system.hamiltonian ? summands(system.hamiltonian->H).size() : 0;

  Count total = 0;
  for (Count j = 0; j <= m; ++j) {
    // The coefficient of hʲ in D is made of j × j minors of f′; that in N of smaller ones times f.
    Count in_minors = j * pattern.degree > highest ? uncountable : 0;
    for (Count d = 0; d <= std::min(j * pattern.degree, highest); ++d)
      in_minors = plus(in_minors, capped[d]);
    in_minors = std::min(in_minors, monomial_count(pattern.monomials, j));
    Count terms = times(in_minors, 1 + energy_terms + (j < m ? times(n, field_terms) : 0));
    if (system.parameters.empty()) {
      terms = std::min(terms, plus(times(j < m ? n : 0, monomial_count(n + 1, j + 2)),
                                   monomial_count(n + 1, j + (m < n ? 3 : 1))));
    } else {
      terms = std::min(terms, times(n + 2, monomial_count(pattern.monomials + n + 1, j + 1)) +
                                  times(in_minors, energy_terms) / 2);
    }
    total = plus(total, terms);
  }
  return total;
}

std::optional<Expansion> expand_within(const System& system, std::optional<Engine> engine,
                                       Count terms) {
  if (system.dimension() > max_expanded_dimension) return std::nullopt;
  const Count predicted = predicted_terms(system);
  const Ring ring(engine.value_or(engine_for_expansion(predicted, system.parameters.size())),
                  system.generators());
  if (predicted <= terms) return expand(system, ring);
  try {
    // A term costs in proportion to the number of generators.
    const Budget budget(200'000'000 / (32 + ring.layout().size));
    // In GiNaC the trial itself would take minutes.
    const bool is_ginac = engine == Engine::ginac;
    Expansion trial =
        expand(system, is_ginac ? Ring(Engine::flint, system.generators()) : ring, budget);
    if (trial.term_count() <= terms) return is_ginac ? expand(system, ring) : trial;
  } catch (const Budget::Spent&) {
    // The prediction was right.
  }
  return std::nullopt;
}

Expansion expand_or_refuse(const System& system, std::optional<Engine> engine, Count terms) {
  if (auto expansion = expand_within(system, engine, terms)) return *std::move(expansion);
  if (system.dimension() > max_expanded_dimension) {
    throw LimitError(fmt::format("expanding the formulas is past the limit of {} variables{}",
                                 max_expanded_dimension, remedies().dimension));
  }
  const Count predicted = predicted_terms(system);
  // Should the correction mislead, the budget ends the expansion before it is far past the limit.
  constexpr Count largest_correction = 30;
  constexpr Count products_for_a_term = 30;
  if (predicted / largest_correction <= terms && predicted / overestimate(system) <= terms) {
    try {
      Expansion expansion =
          expand(system, Ring(engine.value_or(default_engine), system.generators()),
                 Budget(times(terms, products_for_a_term)));
      if (expansion.term_count() <= terms) return expansion;
    } catch (const Budget::Spent&) {
      // The prediction was the better one.
    }
  }
  throw LimitError(
      fmt::format("the formulas would have {} terms, which is past the limit of {}{}",
                  predicted == uncountable ? "over 10^18" : "up to " + std::to_string(predicted),
                  terms, remedies().terms));
}

}  // namespace kahan
