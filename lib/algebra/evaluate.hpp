#pragma once
// The one walk over a formula: it gives values mod p, exact values and rational functions alike.

#include <concepts>
#include <cstddef>
#include <map>
#include <stdexcept>
#include <utility>

#include <ginac/add.h>
#include <ginac/mul.h>
#include <ginac/numeric.h>
#include <ginac/operators.h>
#include <ginac/power.h>

#include "algebra/expression.hpp"
#include "algebra/pole.hpp"
#include "runtime/alarm.hpp"

namespace kahan {

/// A field that holds the rationals and the roots in use. Division by zero throws Pole.
template <class F>
concept Field = requires(const F& field, const typename F::Element& a, const GiNaC::numeric& q) {
  { field.number(q) } -> std::same_as<typename F::Element>;
  { field.root(Radicand{}) } -> std::same_as<typename F::Element>;
  { (a + a - a) * a / a } -> std::same_as<typename F::Element>;
  { a.is_zero() } -> std::same_as<bool>;
};

template <Field F>
typename F::Element raise(const F& field, typename F::Element base, long exponent) {
  if (exponent < 0) return field.number(1) / raise(field, std::move(base), -exponent);
  if (exponent == 1) return base;
  typename F::Element result = field.number(1);
  for (; exponent > 0; exponent /= 2) {
    if (exponent % 2 == 1) result = result * base;
    if (exponent > 1) base = base * base;
  }
  return result;
}

/// The value of `formula`, where `leaf` gives the value of each symbol and function in it.
template <Field F, class Leaf>
typename F::Element evaluate(const ex& formula, const F& field, const Leaf& leaf) {
  using Element = typename F::Element;
  using GiNaC::ex_to;
  using GiNaC::is_exactly_a;
  if (is_exactly_a<GiNaC::numeric>(formula)) {
    const auto& number = ex_to<GiNaC::numeric>(formula);
    if (number.is_rational()) return field.number(number);
    return field.number(number.real()) + field.number(number.imag()) * field.root(-1);
  }
  if (is_exactly_a<GiNaC::power>(formula)) {
    const GiNaC::numeric exponent = ex_to<GiNaC::numeric>(formula.op(1));
    if (exponent.is_integer()) {
      return raise(field, evaluate(formula.op(0), field, leaf), exponent.to_long());
    }
    return raise(field, field.root(ex_to<GiNaC::numeric>(formula.op(0)).to_long()),
                 (exponent * 2).to_long());
  }
  const bool is_sum = is_exactly_a<GiNaC::add>(formula);
  if (!is_sum && !is_exactly_a<GiNaC::mul>(formula)) return leaf(formula);
  Alarm::heed_now_and_then();
  // Halves of equal length keep a long sum of polynomials from costing the square of its length.
  const auto fold = [&](const auto& self, std::size_t from, std::size_t to) -> Element {
    if (to - from == 1) return evaluate(formula.op(from), field, leaf);
    const Element left = self(self, from, (from + to) / 2);
    const Element right = self(self, (from + to) / 2, to);
    return is_sum ? left + right : left * right;
  };
  return fold(fold, 0, formula.nops());
}

template <class Element>
using Values = std::map<ex, Element, GiNaC::ex_is_less>;

template <Field F>
typename F::Element evaluate_at(const ex& formula, const F& field,
                                const Values<typename F::Element>& values) {
  return evaluate(formula, field, [&](const ex& symbol) { return values.at(symbol); });
}

}  // namespace kahan
