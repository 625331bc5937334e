#include "checker/functions.hpp"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <iterator>
#include <set>
#include <vector>

#include <ginac/normal.h>
#include <ginac/numeric.h>
#include <ginac/operators.h>
#include <ginac/symbol.h>

#include "checker/lemmas.hpp"

namespace kahan::checker {

namespace {

/// From the constant term up, with no zero at the end.
using Univariate = std::vector<Residue>;

Univariate remainder_of(Univariate a, const Univariate& b) {
  while (!a.empty() && (a.size() >= b.size() || cln::zerop(a.back()))) {
    const Residue multiple = a.back() * Residue(cln::recip(b.back()));
    for (std::size_t k = 1; k <= std::min(a.size(), b.size()); ++k)
      a[a.size() - k] = a[a.size() - k] - multiple * b[b.size() - k];
    a.pop_back();
  }
  return a;
}

/// A line through the certificate's point, mod p, on which the polynomial P keeps its degree. So
/// do its factors: a common factor, or a division without a remainder, would show on the line.
class LineFor {
 public:
  LineFor(Dynamics& system, const ex& polynomial) : system_(system) {
    for (std::size_t i = 0; i < system.dimension(); ++i) {
      const Residue a = system.residue(system.x(i, 0));
      const GiNaC::numeric start(a.ring()->retract(a));
      points.emplace(system.x(i, 0), start + start * start * t_);
    }
    const auto [above, below] = system.algebra().ratio(polynomial);
    require(system.reach_of(polynomial) == 0 && system.gradient(below).empty(),
            "this is not a polynomial in the variables");
    P = restricted(system.algebra().formula(above));
    require(std::ssize(P) == degree_of(system, above) + 1,
            "the polynomial loses its degree on the line through the point");
  }

  Univariate restricted(const ex& polynomial) {
    Expander& algebra = system_.algebra();
    const auto [above, below] = algebra.ratio(substituted(polynomial, points));
    system_.require_non_zero(below);
    Univariate values;
    for (const SparsePolynomial& part : algebra.coefficients(above, algebra.variable(t_)))
      values.push_back(system_.residue(algebra.formula(part)));
    while (!values.empty() && cln::zerop(values.back())) values.pop_back();
    return values;
  }

  GiNaC::exmap points;
  Univariate P;

 private:
  Dynamics& system_;
  GiNaC::symbol t_;
};

}  // namespace

long degree_of(Dynamics& system, const SparsePolynomial& polynomial) {
  std::set<std::uint32_t> variables;
  for (std::size_t i = 0; i < system.dimension(); ++i)
    variables.insert(system.algebra().variable(system.x(i, 0)));
  return polynomial.degree(variables);
}

std::pair<long, long> lowest_degrees(Dynamics& system, const exvector& components) {
  // With roots taken for free symbols, less may cancel: the degrees are then upper bounds.
  GiNaC::exmap roots;
  exvector fractions;
  ex common = 1;
  for (const ex& component : components) {
    require(system.reach_of(component) == 0, "degrees need a function of the variables");
    system.algebra().spend(system.algebra().numerator(component).terms.size());
    fractions.push_back(component.to_rational(roots).numer_denom());
    common = GiNaC::lcm(common, fractions.back().op(1).expand()).expand();
  }
  const auto degree = [&](const ex& polynomial) {
    return degree_of(system, system.algebra().numerator(polynomial));
  };
  long above = 0;
  for (const ex& fraction : fractions) {
    if (!fraction.op(0).is_zero())
      above = std::max(above, degree(fraction.op(0)) + degree(common) - degree(fraction.op(1)));
  }
  return {above, degree(common)};
}

/// The step equations fix the later levels. So the functions are independent along orbits if they
/// and those equations are independent in the symbols of all levels.
bool are_independent(Dynamics& system, const exvector& functions) {
  exvector all;
  int last = 0;
  for (const ex& function : functions)
    last = std::max(last, system.reach_of(all.emplace_back(system.without_words(function))));
  ByFormula<std::size_t> columns;
  for (int level = last; level >= 0; --level) {
    for (std::size_t i = 0; i < system.dimension(); ++i) {
      columns.emplace(system.x(i, level), columns.size());
      if (level > 0) all.push_back(system.G(i, level - 1, level, system.h()));
    }
  }
  std::vector<Dynamics::SparseRow> rows(all.size());
  for (std::size_t i = 0; i < all.size(); ++i) {
    for (const ex& symbol : symbols_of(all[i])) {
      if (columns.contains(symbol))
        rows[i].emplace(columns.at(symbol), all[i].diff(GiNaC::ex_to<GiNaC::symbol>(symbol)));
    }
  }
  return system.rank_of(rows) == std::ssize(rows);
}

bool are_dependent(Dynamics& system, const exvector& functions) {
  if (functions.size() > system.dimension()) return true;
  Expander& algebra = system.algebra();
  std::vector<SparseRing::Row> rows;
  for (const ex& function : functions) {
    // The gradient of A/B, times B².
    const auto [A, divisor] = algebra.ratio(system.function_of_x(function));
    const SparsePolynomial B = algebra.numerator(divisor);
    Dynamics::SparseRow dA = system.gradient(algebra.formula(A));
    Dynamics::SparseRow dB = system.gradient(algebra.formula(B));
    SparseRing::Row& row = rows.emplace_back();
    for (std::size_t j = 0; j < system.dimension(); ++j) {
      SparseRing::Sum entry(algebra);
      row[j] = entry.add(algebra.numerator(dA[j]), B).add(A, algebra.numerator(dB[j]), -1).total();
    }
  }
  return algebra.minors(rows).empty();
}

bool is_prime_to_divisors(Dynamics& system, const ex& P, const ex& C) {
  LineFor line(system, system.without_words(P));
  return std::ranges::all_of(factors_of(together(system.function_of_x(C))), [&](const ex& factor) {
    const auto [base, exponent] = as_power(factor);
    if (exponent > 0) return true;
    Univariate a = line.P;
    for (Univariate b = line.restricted(base); !b.empty(); a.swap(b)) a = remainder_of(a, b);
    return a.size() == 1;
  });
}

bool fails_to_divide_image(Dynamics& system, const ex& P) {
  const ex polynomial = system.without_words(P);
  LineFor line(system, polynomial);
  const ex after = system.moved(polynomial, [&](std::size_t i) { return system.x(i, 1); });
  const ex image = system.algebra().formula(through_the_map(system, after, 1, line.points));
  if (!remainder_of(line.restricted(image), line.P).empty()) return true;
  // A factor of P may divide D too. The numerator in lowest terms divides that of any other form.
  GiNaC::exmap roots;
  const ex numerator = system.function_of_x(after).to_rational(roots).numer();
  return !remainder_of(line.restricted(substituted(numerator, roots)), line.P).empty();
}

}  // namespace kahan::checker
