#include "discovery/factored.hpp"

#include <algorithm>
#include <cstddef>
#include <iterator>
#include <optional>
#include <utility>

#include <ginac/operators.h>
#include <ginac/power.h>

#include "algebra/modular/residue_polynomial.hpp"
#include "print/plain.hpp"

namespace kahan {

namespace {

using GiNaC::numeric;

/// The rational that leaves coprime integers in the terms of lowest order, the first positive.
numeric content_of(const Polynomial& polynomial) {
  const Layout& layout = polynomial.ring().layout();
  std::optional<Exponents> lowest;
  numeric above = 0;
  numeric below = 1;
  bool negative = false;
  polynomial.for_each_term([&](const Term& term) {
    const auto steps =
        term.exponents.subspan(layout.parameters_end, layout.steps_end - layout.parameters_end);
    if (!lowest) {
      lowest.emplace(steps.begin(), steps.end());
      negative = term.negative;
    }
    if (!std::ranges::equal(steps, *lowest)) return;
    const numeric c = term.coefficient();
    above = gcd(above, c.numer());
    below = lcm(below, c.denom());
  });
  return (negative ? -above : above) / below;
}

bool is_smaller(const Factored::Power& a, const Factored::Power& b) {
  const auto size = [](const Polynomial& P) { return std::pair(P.degree(), P.term_count()); };
  if (size(a.first) != size(b.first)) return size(a.first) < size(b.first);
  return in_natural_order(plain(a.first, RootSpelling::as_powers),
                          plain(b.first, RootSpelling::as_powers));
}

}  // namespace

Factored::Factored(const Polynomial& polynomial) {
  Polynomial rest = polynomial;
  for (const auto& [factor, multiplicity] : polynomial.factors()) {
    // With square roots among the factors, the product of the others is still right.
    for (long i = 0; i < multiplicity; ++i) rest = rest / factor;
    multiply(factor, multiplicity);
  }
  multiply(rest, 1);
}

Factored::Factored(const Fraction& fraction) : Factored(fraction.numerator()) {
  multiply(Factored(fraction.denominator()), -1);
}

void Factored::multiply(const Polynomial& factor, long exponent) {
  const numeric content = content_of(factor);
  unit_ *= content.power(exponent);
  if (factor.is_rational() || exponent == 0) return;
  const Power power(content.inverse() * factor, exponent);
  const auto known = std::ranges::find(powers_, power.first, &Power::first);
  if (known == powers_.end()) {
    powers_.insert(std::ranges::upper_bound(powers_, power, is_smaller), power);
  } else if ((known->second += exponent) == 0) {
    powers_.erase(known);
  }
}

void Factored::multiply(const Factored& other, long exponent) {
  unit_ *= other.unit_.power(exponent);
  for (const auto& [factor, own] : other.powers_) multiply(factor, own * exponent);
}

Degrees Factored::degrees() const {
  Degrees result;
  for (const auto& [factor, exponent] : powers_)
    (exponent > 0 ? result.numerator : result.denominator) += std::abs(exponent) * factor.degree();
  return result;
}

std::size_t Factored::term_count() const {
  std::size_t count = 0;
  for (const Power& power : powers_) count += power.first.term_count();
  return count;
}

ex Factored::to_ex() const {
  exvector parts{unit_};
  for (const auto& [factor, exponent] : powers_)
    parts.push_back(GiNaC::pow(factor.to_ex(), exponent));
  return product(parts);
}

Factored Factored::up_to_a_constant() const {
  Factored result;
  std::ranges::copy_if(powers_, std::back_inserter(result.powers_),
                       [](const Power& power) { return power.first.degree() > 0; });
  return result;
}

std::optional<Factored> Factored::at_step_zero() const {
  return at_zero(powers_.empty() ? 0 : powers_[0].first.ring().layout().parameters_end);
}

std::optional<Factored> Factored::at_zero(std::size_t place) const {
  Factored result;
  result.unit_ = unit_;
  for (const auto& [factor, exponent] : powers_) {
    const Polynomial value = factor.coefficient(place, 0);
    if (value.is_zero()) return std::nullopt;
    result.multiply(Factored(value), exponent);
  }
  return result;
}

}  // namespace kahan
