#include "algebra/fraction.hpp"

#include <algorithm>
#include <cstddef>
#include <utility>

#include "algebra/engine.hpp"
#include "algebra/evaluate.hpp"
#include "runtime/alarm.hpp"

namespace kahan {

namespace {

bool has_denominator(const ex& formula) {
  if (GiNaC::is_a<GiNaC::power>(formula)) return formula.op(1).info(GiNaC::info_flags::negative);
  return std::any_of(formula.begin(), formula.end(), has_denominator);
}

}  // namespace

Fraction::Fraction(Polynomial numerator, Polynomial denominator)
    : numerator_(std::move(numerator)), denominator_(std::move(denominator)) {
  if (denominator_.is_zero()) throw Pole();
  const Polynomial common = gcd(numerator_, denominator_);
  numerator_ = numerator_ / common;
  denominator_ = denominator_ / common;
  const Layout& layout = numerator_.ring().layout();
  if (layout.steps_end < layout.size && denominator_.degree_in(0, layout.steps_end) == 0) {
    for (std::size_t root = layout.steps_end; root < layout.size; ++root) {
      if (denominator_.degree_in(root) == 0) continue;
      const Polynomial conjugate = denominator_.reflected(root);
      numerator_ = numerator_ * conjugate;
      denominator_ = denominator_ * conjugate;
    }
  }
  const GiNaC::numeric scale = denominator_.leading_coefficient().inverse();
  numerator_ = scale * numerator_;
  denominator_ = scale * denominator_;
}

ex Fraction::to_ex() const { return numerator_.to_ex() / denominator_.to_ex(); }

Fraction operator+(const Fraction& a, const Fraction& b) {
  if (a.denominator_.is_one() && b.denominator_.is_one()) {
    return Fraction(a.numerator_ + b.numerator_);
  }
  Alarm::heed();
  const Polynomial common = gcd(a.denominator_, b.denominator_);
  const Polynomial for_a = b.denominator_ / common;
  const Polynomial for_b = a.denominator_ / common;
  return {a.numerator_ * for_a + b.numerator_ * for_b, a.denominator_ * for_a};
}

Fraction operator-(const Fraction& a, const Fraction& b) {
  Fraction opposite = b;
  opposite.numerator_ = -b.numerator_;
  return a + opposite;
}

Fraction operator*(const Fraction& a, const Fraction& b) {
  if (a.denominator_.is_one() && b.denominator_.is_one()) {
    return Fraction(a.numerator_ * b.numerator_);
  }
  return {a.numerator_ * b.numerator_, a.denominator_ * b.denominator_};
}

Fraction operator/(const Fraction& a, const Fraction& b) {
  return {a.numerator_ * b.denominator_, a.denominator_ * b.numerator_};
}

Fraction to_fraction(const ex& formula, const Ring& ring) {
  return evaluate(formula, FractionField(ring),
                  [&](const ex& symbol) { return Fraction(ring.generator(symbol)); });
}

Ring ring_of(const ex& formula, const Symbols& variables, Engine engine) {
  Generators generators;
  for (const ex& symbol : symbols_in(formula)) {
    (variables.find(symbol) ? generators.variables : generators.parameters).push_back(symbol);
  }
  std::sort(generators.variables.begin(), generators.variables.end(),
            [&](const ex& a, const ex& b) { return variables.find(a) < variables.find(b); });
  collect_radicands(formula, generators.radicands);
  return {engine, generators};
}

bool vanishes(const ex& formula) {
  const ex expanded = formula.expand();
  if (expanded.is_zero()) return true;
  if (!has_denominator(expanded)) return false;
  const Engine engine = engine_for_symbols(symbols_in(expanded).size());
  return to_fraction(expanded, ring_of(expanded, {}, engine)).is_zero();
}

OverCommonDenominator over_common_denominator(const Fractions& fractions) {
  OverCommonDenominator result{{}, fractions.at(0).denominator()};
  for (const Fraction& fraction : fractions) {
    if (fraction.denominator() == result.denominator) continue;
    result.denominator = result.denominator *
                         (fraction.denominator() / gcd(result.denominator, fraction.denominator()));
  }
  for (const Fraction& fraction : fractions) {
    auto cofactor = result.denominator.divided_by(fraction.denominator());
    if (!cofactor) {
      // A reduced root hides the factor; the plain product of the denominators still serves.
      for (Polynomial& numerator : result.numerators)
        numerator = numerator * fraction.denominator();
      cofactor = std::exchange(result.denominator, result.denominator * fraction.denominator());
    }
    result.numerators.push_back(fraction.numerator() * *cofactor);
  }
  return result;
}

OverCommonDenominator over_common_denominator(const exvector& formulas, const Ring& ring) {
  Fractions fractions;
  for (const ex& formula : formulas) fractions.push_back(to_fraction(formula, ring));
  return over_common_denominator(fractions);
}

Fraction compose(const Fraction& F, const OverCommonDenominator& map) {
  const auto [top, bottom] = F.degrees();
  const long degree = std::max(top, bottom);
  return {compose(F.numerator(), map.numerators, map.denominator, degree),
          compose(F.denominator(), map.numerators, map.denominator, degree)};
}

}  // namespace kahan
