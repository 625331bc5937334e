#include "reader/meaning/mass_matrix.hpp"

#include <algorithm>
#include <cstddef>
#include <utility>

#include <fmt/format.h>
#include <ginac/lst.h>
#include <ginac/operators.h>

#include "algebra/elimination.hpp"
#include "algebra/expression.hpp"
#include "algebra/fraction.hpp"
#include "reader/grammar/formula.hpp"
#include "reader/meaning/array_algebra.hpp"
#include "reader/meaning/quantity.hpp"
#include "reader/text/source.hpp"
#include "system/vocabulary.hpp"

namespace kahan {

namespace {

bool holds_derivative(const WrittenFormula& formula) {
  return formula.kind == WrittenFormula::Kind::velocity ||
         std::ranges::any_of(formula.operands, holds_derivative);
}

}  // namespace

WrittenFormula solved_for_derivative(WrittenFormula left, WrittenFormula right) {
  using Kind = WrittenFormula::Kind;
  const Place whole = left.place.through(right.place);
  while (left.kind != Kind::velocity) {
    if (left.kind != Kind::sum && left.kind != Kind::product && left.kind != Kind::negative)
      left.place.fail("this is not linear in the derivative", "solve the equation for it");
    const auto inner = std::ranges::find_if(left.operands, holds_derivative);
    WrittenFormula part = std::move(*inner);
    left.operands.erase(inner);
    const Place place = left.place;
    if (left.kind == Kind::negative) {
      right = formula_of(Kind::negative, whole, std::move(right));
    } else if (left.kind == Kind::sum) {
      right = formula_of(Kind::sum, whole, std::move(right));
      right.operands.push_back(formula_of(Kind::negative, place, std::move(left)));
    } else {
      // A power, and on the left, since the coefficient may be a matrix.
      left.place = left.operands.front().place.through(left.operands.back().place);
      WrittenFormula inverse = formula_of(Kind::power, place, std::move(left));
      inverse.operands.push_back(
          formula_of(Kind::negative, place, WrittenFormula{Kind::number, place, "1"}));
      WrittenFormula quotient = formula_of(Kind::product, whole, std::move(inverse));
      quotient.operands.push_back(std::move(right));
      right = std::move(quotient);
    }
    left = std::move(part);
  }
  return right;
}

std::pair<Quantity, Quantity> solved_for_velocities(const exvector& residuals,
                                                    const Symbols& velocities,
                                                    const Symbols& variables, const Place& place,
                                                    Count& work) {
  constexpr Count most_terms = 2'000'000;
  constexpr std::size_t most_rows = 200;
  const std::size_t n = velocities.size();
  if (residuals.size() != n)
    place.fail(
        fmt::format("the derivatives of {} variables need as many equations, but there are {}", n,
                    residuals.size()));
  SparseMatrix M(n);
  GiNaC::lst masses;
  Quantities forces;
  for (std::size_t i = 0; i < n; ++i) {
    exmap at_rest;
    M[i] = slopes_of(residuals[i], velocities);
    for (const auto& [j, mass] : M[i]) {
      at_rest[velocities[j]] = 0;
      masses.append(mass);
      if (velocities.occur_in(mass) || variables.occur_in(mass) || vocabulary::occurs_in(mass))
        place.fail(
            "where an equation holds several derivatives, their coefficients must be constant",
            "solve the equations for each derivative");
    }
    forces.push_back(measured(-substitute(residuals[i], at_rest), place));
  }
  const Count degree = times(
      n, std::max<Count>(measured(sum({masses.begin(), masses.end()}), place).size.degree, 1));
  if (n > most_rows ||
      times(n * n, monomial_count(symbols_in(masses).size() + 1, degree)) > most_terms) {
    place.refuse(
        fmt::format("the inverse of this mass matrix is past the limit of {} rows or {} terms",
                    most_rows, most_terms),
        "give its parameters values");
  }
  const FractionField field(ring_of(masses));
  const auto exact = [&](const ex& mass) { return to_fraction(mass, field.ring()); };
  const Fraction determinant = eliminated(M, n, field, exact).determinant();
  if (determinant.is_zero())
    place.fail(
        "these equations cannot be solved for the derivatives: their mass matrix is singular");
  // The kernel of (M, −I) holds the columns of M's inverse.
  for (std::size_t i = 0; i < n; ++i) M[i][n + i] = -1;
  const auto columns = eliminated(M, 2 * n, field, exact).kernel();
  ArrayAlgebra algebra(place, work);
  const Quantity inverse = algebra.matrix(
      n, n, [&](std::size_t i, std::size_t j) { return measured(columns[j][i].to_ex(), place); });
  return {algebra.multiplied(inverse, algebra.list(forces)), measured(determinant.to_ex(), place)};
}

}  // namespace kahan
