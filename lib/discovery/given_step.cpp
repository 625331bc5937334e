#include "discovery/given_step.hpp"

#include <algorithm>
#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include "discovery/test_point.hpp"
#include "method/lazy_orbit.hpp"

namespace kahan {

namespace {

bool has_step(const Factored& F) {
  return std::ranges::any_of(F.powers(), [](const Factored::Power& power) {
    return power.first.degree_in(power.first.ring().layout().parameters_end) > 0;
  });
}

/// Whether a factor is zero at the given step, so that `at_given_step` does not give F's value.
bool degenerates(const Factored& F, const System& system) {
  if (system.step.is_symbolic()) return false;
  return std::ranges::any_of(F.powers(), [&](const Factored::Power& power) {
    const Ring& ring = power.first.ring();
    const Fraction value = to_fraction(system.step.value, ring);
    return in_powers_of(power.first.coefficients(ring.layout().parameters_end), value.numerator(),
                        value.denominator())
        .is_zero();
  });
}

/// With h = ε, a formula may hold ε by way of H or K too, and that tends to 0 with the step.
std::optional<Factored> limit_at_step_zero(const Factored& F, const System& system) {
  const exvector symbols = symbols_in(system.step.value);
  const auto place_of = [&](const ex& symbol) {
    return F.powers()[0].first.ring().generators().find(symbol).value();
  };
  const auto is_in_formula = [&](const ex& symbol) {
    return std::ranges::any_of(F.powers(), [&](const Factored::Power& power) {
      return power.first.degree_in(place_of(symbol)) > 0;
    });
  };
  const auto moves_step_alone = [&](const ex& symbol) {
    return !is_in_formula(symbol) &&
           std::ranges::none_of(system.field, [&](const ex& f) { return f.has(symbol); });
  };
  if (system.step.is_symbolic() || std::ranges::all_of(symbols, moves_step_alone))
    return F.at_step_zero();
  // Only a step c·εᵏ says how it tends to 0.
  const ex& step = system.step.value;
  if (symbols.size() > 1 || !step.is_polynomial(symbols[0]) ||
      step.degree(symbols[0]) != step.ldegree(symbols[0]))
    return std::nullopt;
  const std::optional<Factored> fixed = at_given_step(F, system);
  return fixed ? fixed->at_zero(place_of(symbols[0])) : std::nullopt;
}

/// Puts the step in, and returns whether a formula is left.
bool survives_step(FoundInvariant& finding, const System& system) {
  if (!finding.formula || !has_step(*finding.formula)) {
    finding.summands.clear();
    return true;
  }
  if (system.has_generic_step()) finding.limit = limit_at_step_zero(*finding.formula, system);
  const auto is_degenerate = [&](const Factored& F) { return degenerates(F, system); };
  const auto is_spoilt = [&](const Summand& summand) {
    const auto& [coefficient, integrals] = summand;
    return is_degenerate(coefficient) || std::ranges::any_of(integrals, is_degenerate);
  };
  // Without its vanishing factor, H̃ may still be an integral, but it is no longer H̃.
  if (is_degenerate(*finding.formula)) finding.origin = FoundInvariant::Origin::darboux;
  if (is_degenerate(*finding.formula) || std::ranges::any_of(finding.summands, is_spoilt))
    finding.summands.clear();
  for (auto& [coefficient, integrals] : finding.summands) {
    coefficient = at_given_step(coefficient, system).value();
    for (Factored& F : integrals) F = at_given_step(F, system).value();
  }
  finding.formula = at_given_step(*finding.formula, system);
  return finding.formula.has_value();
}

}  // namespace

std::optional<Factored> at_given_step(const Factored& F, const System& system) {
  if (system.step.is_symbolic() || !has_step(F)) return F;
  const Ring& ring = F.powers()[0].first.ring();
  const std::size_t h = ring.layout().parameters_end;
  const Fraction value = to_fraction(system.step.value, ring);
  Factored fixed(ring.number(F.unit()));
  for (const auto& [factor, exponent] : F.powers()) {
    const Polynomial P =
        in_powers_of(factor.coefficients(h), value.numerator(), value.denominator());
    if (P.is_zero() && factor.degree() > 0) return std::nullopt;
    if (P.is_zero()) continue;  // only a constant factor
    fixed.multiply(Factored(P), exponent);
    fixed.multiply(Factored(value.denominator()), -exponent * factor.degree_in(h));
  }
  return fixed;
}

void fix_step(Discovery& discovery, const Ring& ring) {
  const System& system = discovery.working_system();
  for (auto* findings : {&discovery.densities, &discovery.integrals}) {
    std::vector<FoundInvariant> kept;
    for (FoundInvariant& finding : *findings) {
      if (survives_step(finding, system)) kept.push_back(std::move(finding));
    }
    *findings = std::move(kept);
  }
  const auto is_explicit = [](const FoundInvariant& F) {
    return F.formula && F.origin != FoundInvariant::Origin::linear;
  };
  if (std::ranges::none_of(discovery.integrals, is_explicit)) return;
  Random random = random_for(system, "independence");
  const TestPoint at(ring, random);
  Gradients gradients(at.field.prime(), system.dimension());
  std::vector<FoundInvariant> independent;
  for (FoundInvariant& F : discovery.integrals) {
    if (gradients.insert(at.gradient(F.formula.value()))) independent.push_back(std::move(F));
  }
  discovery.integrals = std::move(independent);
}

}  // namespace kahan
