#include "method/size.hpp"

#include <algorithm>
#include <set>

#include <fmt/core.h>
#include <ginac/numeric.h>
#include <ginac/operators.h>
#include <ginac/power.h>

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
            const bool is_power =
                GiNaC::is_a<GiNaC::power>(factor) && factor.op(1).info(GiNaC::info_flags::integer);
            const Count power =
                is_power ? std::abs(GiNaC::ex_to<GiNaC::numeric>(factor.op(1)).to_long()) : 1;
            Spread& spread = spreads[is_power ? factor.op(0) : factor];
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

/// The kernel stores every exponent of every term, so GiNaC's sparse monomials win among thousands
/// of symbols. On a handful of terms neither takes any time.
Engine engine_for(const System& system, Count terms) {
  const bool is_tiny = terms <= 20 && system.parameters.empty();
  const bool is_wide = terms <= 100'000 && system.parameters.size() > 2000;
  return is_tiny || is_wide ? Engine::ginac : Engine::flint;
}

}  // namespace

Count predicted_terms(const System& system) {
  const Count n = system.dimension();
  if (n > max_expanded_dimension) return uncountable;
  const Pattern pattern(system);
  const Count m = step_degree_bound(system, Engine::flint);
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
  const Ring ring(engine.value_or(engine_for(system, predicted)), system.generators());
  if (predicted <= terms) return expand(system, ring);
  try {
    // A term costs in proportion to the number of generators.
    Expansion trial = expand(system, ring, Budget(200'000'000 / (32 + ring.layout().size)));
    if (trial.term_count() <= terms) return trial;
  } catch (const Budget::Spent&) {
    // The prediction was right.
  }
  return std::nullopt;
}

Expansion expand_or_refuse(const System& system, std::optional<Engine> engine, Count terms) {
  if (auto expansion = expand_within(system, engine, terms)) return *std::move(expansion);
  if (system.dimension() > max_expanded_dimension) {
    throw LimitError(
        fmt::format("expanding the formulas is past the limit of {} variables; `kahan verify` "
                    "needs no expansion",
                    max_expanded_dimension));
  }
  const Count predicted = predicted_terms(system);
  throw LimitError(fmt::format(
      "the formulas would have {} terms, which is past the limit of {}; raise it with --max-terms, "
      "or use `kahan verify`, which needs no expansion",
      predicted == uncountable ? "over 10^18" : "up to " + std::to_string(predicted), terms));
}

}  // namespace kahan
