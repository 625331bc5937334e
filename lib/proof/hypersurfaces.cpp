// Darboux claims: the hypersurface P = 0 is invariant if P divides the numerator of P∘Φ.

#include <cstddef>
#include <cstdlib>
#include <optional>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include <ginac/operators.h>
#include <ginac/power.h>

#include "algebra/modular/line.hpp"
#include "algebra/number.hpp"
#include "proof/direct.hpp"
#include "proof/error_bound.hpp"
#include "proof/structures.hpp"
#include "runtime/alarm.hpp"

namespace kahan {

namespace {

constexpr std::size_t many_variables = 20;
constexpr Count few_terms = 1000;

/// A zero of c₀ + c₁t or c₀ + c₁t + c₂t², with at most one new square root.
std::optional<Number> zero_of(const std::vector<Number>& c) {
  const NumberField numbers;
  const Number minus = numbers.number(-1);
  if (c.size() == 2) return minus * c[0] / c[1];
  const ex discriminant = (c[1] * c[1] - numbers.number(4) * c[0] * c[2]).value();
  if (!discriminant.info(GiNaC::info_flags::rational)) return std::nullopt;
  const Number root =
      evaluate_at(square_root(GiNaC::ex_to<GiNaC::numeric>(discriminant)), numbers, {});
  return (root - c[1]) / (numbers.number(2) * c[2]);
}

/// Whether a formula is seen not to vanish at a random point mod p of `factor` = 0, which is linear
/// in one generator.
bool is_non_zero_on(const ex& formula, const Polynomial& factor, std::size_t place,
                    const System& system) {
  Random random = random_for(system, "hypersurface");
  const PrimeField field(random, system.radicands);
  Values<Residue> point;
  for (const ex& symbol : free_symbols(system)) point.emplace(symbol, field.sample(random));
  const auto coefficient = [&](long power) {
    return evaluate_at(factor.coefficient(place, power).to_ex(), field, point);
  };
  try {
    point.at(factor.ring().generators()[place]) = field.number(0) - coefficient(0) / coefficient(1);
    return !LazyOrbit<PrimeField>(system, field, std::move(point)).value(formula).is_zero();
  } catch (const Pole&) {
    return false;
  }
}

/// A small point of `factor` = 0, solved for one generator, whose image is off P = 0.
std::optional<Witness> escape_along(const ex& P, const Polynomial& factor, std::size_t place,
                                    const System& system) {
  const NumberField numbers;
  const ex& unknown = factor.ring().generators()[place];
  const Polynomials coefficients = factor.coefficients(place);
  Random choice(1);
  for (long attempt = 0, stayed = 0; attempt < 40 && stayed < 6; ++attempt) {
    Values<Number> point;
    for (const ex& symbol : free_symbols(system))
      point.emplace(symbol, numbers.number(choice.between(1, 1 + attempt * attempt)));
    try {
      std::vector<Number> c;
      for (const Polynomial& coefficient : coefficients)
        c.push_back(evaluate_at(coefficient.to_ex(), numbers, point));
      const std::optional<Number> zero = zero_of(c);
      if (!zero) continue;
      point.at(unknown) = *zero;
      LazyOrbit<NumberField> orbit(system, numbers, point);
      Witness witness{.left = orbit.value(vocabulary::next(P)).value(),
                      .right = orbit.value(P).value()};
      if (witness.left.is_zero()) {
        stayed += attempt > 2 ? 1 : 0;
        continue;
      }
      for (const ex& symbol : free_symbols(system))
        witness.point.emplace_back(name_of(symbol), point.at(symbol).value());
      return witness;
    } catch (const Pole&) {
      continue;
    } catch (const LimitError&) {
      Alarm::heed();
      continue;
    }
  }
  return std::nullopt;
}

/// A hyperplane is not factored, which would be slow in many variables.
std::vector<std::pair<Polynomial, long>> components_of(const Polynomial& P) {
  return P.degree() == 1 && P.ring().layout().variables_end > many_variables
             ? std::vector{std::pair(P, 1L)}
             : P.factors();
}

std::optional<Witness> escape_from(const ex& P, const Polynomial& numerator, const System& system) {
  // With roots, a factor can hide one that holds only parameters, whose zeros prove nothing.
  const Layout& layout = numerator.ring().layout();
  const std::size_t places = system.radicands.empty() ? layout.steps_end : system.dimension();
  for (const auto& [factor, multiplicity] : components_of(numerator)) {
    if (factor.degree() == 0) continue;
    std::optional<std::size_t> simplest;
    for (std::size_t place = 0; place < places; ++place) {
      const long degree = factor.degree_in(place);
      if (degree > 0 && degree < (simplest ? factor.degree_in(*simplest) : 3)) simplest = place;
    }
    // Exact orbits of a large system are long, so they are not spent on a factor that seems to
    // stay.
    if (!simplest || (factor.degree_in(*simplest) == 1 &&
                      !is_non_zero_on(vocabulary::next(P), factor, *simplest, system)))
      continue;
    if (auto witness = escape_along(P, factor, *simplest, system)) return witness;
  }
  return std::nullopt;
}

/// True only if they have no common factor in the variables: on a line on which P keeps its
/// degree, so does each of its factors.
bool is_prime_to(const Polynomial& P, const ex& other, Provers& provers) {
  const System& system = provers.system;
  // A hyperplane is irreducible, so one of its points is enough.
  for (std::size_t place = 0; P.degree() == 1 && place < system.dimension(); ++place) {
    if (P.degree_in(place) == 0) continue;
    if (is_non_zero_on(other, P, place, system)) return true;
    break;
  }
  try {
    LazyOrbit<LineField> line = random_line(system, provers.random);
    return (line.value(other) / line.value(P.to_ex())).degrees().denominator == P.degree();
  } catch (const Pole&) {
    return false;
  }
}

/// a/b, if b divides a. The conjugates of b clear it of roots, which division takes for symbols.
std::optional<Polynomial> quotient_over_roots(Polynomial a, Polynomial b) {
  const Ring ring = a.ring();
  for (std::size_t root = ring.layout().steps_end; root < ring.generators().size(); ++root) {
    if (b.degree_in(root) == 0) continue;
    const Polynomial conjugate = b.reflected(root);
    a = a * conjugate;
    b = b * conjugate;
  }
  return a.divided_by(b);
}

/// P∘Φ over P, with a denominator that divides that of P∘Φ up to a factor free of the variables.
std::optional<Fraction> cofactor_in(const Fraction& image, const Fraction& P) {
  const Ring& ring = P.numerator().ring();
  // A power of one coefficient makes up for any factor of P that is free of the variables.
  Polynomial leading = P.numerator();
  for (std::size_t place = 0; place < ring.layout().variables_end; ++place)
    leading = leading.coefficient(place, leading.degree_in(place));
  const std::optional<Polynomial> rest =
      quotient_over_roots(image.numerator() * leading, P.numerator());
  if (!rest) return std::nullopt;
  return Fraction(*rest * P.denominator(), image.denominator() * leading);
}

struct Guess {
  ex cofactor;
  ex poles;  ///< the cofactor's denominator divides a power of this
};

/// The cofactors that are short: 1, that of a linear polynomial, and the powers of J.
std::vector<Guess> guesses_for(const Polynomial& P, const System& system) {
  std::vector<Guess> guesses{{1, 1}};
  // In a few variables the cofactor is as short in x alone.
  if (P.degree() == 1 && system.dimension() > 3) {
    // If Ṗ = L·P, the step gives P(x′)·(1 − hL(x)/2) = P(x)·(1 + hL(x′)/2).
    const ex rate = dot(gradient(P.to_ex(), system.variables), system.field);
    const Fraction L = to_fraction(rate, P.ring()) / Fraction(P);
    const ex half_step = system.step.value * L.to_ex() / 2;
    if (L.denominator().degree() == 0)
      guesses.push_back(
          {(1 + vocabulary::next(half_step)) / (1 - half_step), vocabulary::D() * (1 - half_step)});
  }
  for (const int k : {1, 2, 3})
    guesses.push_back({GiNaC::pow(vocabulary::J(), k), vocabulary::D()});
  return guesses;
}

Decision by_expansion(const ex& P, Provers& provers) {
  const System& system = provers.system;
  const Expansion formulas = provers.expansion();
  const Fraction given = substituted(P, system, formulas);
  const auto image = [&] { return substituted(vocabulary::next(P), system, formulas); };
  if (!provers.budget.confirms([&] { return cofactor_in(image(), given).has_value(); })) {
    return {.verdict = Verdict::refuted,
            .method = "expansion",
            .note = "it does not divide the numerator of its image, which was expanded in full"};
  }
  const Fraction cofactor = cofactor_in(image(), given).value();
  if (!system.radicands.empty() &&
      !is_prime_to(given.numerator(), cofactor.denominator().to_ex(), provers)) {
    return {
        .method = "expansion",
        .note = "it divides the numerator of its image, but may cancel against the denominator"};
  }
  if (provers.transcript.recording()) provers.decide({{vocabulary::next(P), cofactor.to_ex() * P}});
  return {.verdict = Verdict::proved, .method = "expansion", .cofactor = cofactor.to_ex()};
}

}  // namespace

Decision decide_darboux(const Claim& claim, Provers& provers) {
  const System& system = provers.system;
  const ex& P = claim.formula();
  try {
    const auto expanded = [&] {
      return (vocabulary::occurs_in(P) ? substituted(P, system, provers.expansion())
                                       : to_fraction(P, Ring(system.generators())))
          .numerator();
    };
    // Only a process can be stopped inside a product or a factorisation, so one tries them first.
    if (const Count degree = complexity_of({{P, 0}}, system).top;
        degree > 1 && monomial_count(system.dimension() + 1, degree) > few_terms)
      std::ignore = provers.budget.confirms([&] { return !components_of(expanded()).empty(); });
    const Polynomial numerator = expanded();
    if (auto witness = escape_from(P, numerator, system))
      return {claim, Verdict::refuted, "sampling", witness};
    for (const auto& [cofactor, poles] : guesses_for(numerator, system)) {
      const Goal relation{vocabulary::next(P), cofactor * P};
      if (!provers.sampler.holds(relation) || !is_prime_to(numerator, poles, provers)) continue;
      Decision decision = provers.decide({relation});
      decision.cofactor = cofactor;
      return decision;
    }
    return by_expansion(P, provers);
  } catch (const LimitError& error) {
    return {.method = "sampling", .note = error.what()};
  } catch (const Pole&) {
    return {.method = "sampling", .note = "it is not defined at any point that was tried"};
  }
}

}  // namespace kahan
