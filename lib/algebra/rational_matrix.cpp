#include "algebra/rational_matrix.hpp"

#include <ginac/matrix.h>
#include <ginac/symbol.h>

#include "algebra/elimination.hpp"
#include "algebra/fraction.hpp"
#include "algebra/number.hpp"

namespace kahan {

using GiNaC::numeric;

numeric dot(const Rationals& a, const Rationals& b) {
  numeric total = 0;
  for (std::size_t i = 0; i < std::min(a.size(), b.size()); ++i) {
    if (!a[i].is_zero()) total += a[i] * b[i];
  }
  return total;
}

void add_multiple(Rationals& a, const numeric& c, const Rationals& b) {
  for (std::size_t i = 0; i < std::min(a.size(), b.size()); ++i) {
    if (!b[i].is_zero()) a[i] += c * b[i];
  }
}

Rationals primitive(Rationals vector) {
  numeric above = 0;
  numeric below = 1;
  for (const numeric& c : vector) {
    if (above.is_zero() && c.is_negative()) below = -1;
    above = gcd(above, c.numer());
    below = below.csgn() * lcm(below, c.denom());
  }
  if (above.is_zero()) return vector;
  for (numeric& c : vector) c *= below / above;
  return vector;
}

RationalMatrix identity_matrix(std::size_t size) {
  RationalMatrix I(size, Rationals(size));
  for (std::size_t i = 0; i < size; ++i) I[i][i] = 1;
  return I;
}

RationalMatrix transposed(const RationalMatrix& A) {
  RationalMatrix result(A.at(0).size());
  for (const Rationals& row : A) {
    for (std::size_t j = 0; j < result.size(); ++j) result[j].push_back(row[j]);
  }
  return result;
}

Rationals times(const RationalMatrix& A, const Rationals& v) {
  Rationals result;
  for (const Rationals& row : A) result.push_back(dot(row, v));
  return result;
}

RationalMatrix times(const RationalMatrix& A, const RationalMatrix& B) {
  const RationalMatrix columns = transposed(B);
  RationalMatrix result;
  for (const Rationals& row : A) result.push_back(times(columns, row));
  return result;
}

RationalMatrix kernel(const RationalMatrix& A, std::size_t columns) {
  const NumberField numbers;
  std::vector<SparseRowOf<Number>> rows(A.size());
  for (std::size_t i = 0; i < A.size(); ++i) {
    for (std::size_t j = 0; j < columns; ++j) rows[i].emplace(j, numbers.number(A[i][j]));
  }
  RationalMatrix basis;
  for (const auto& vector : Elimination(numbers, std::move(rows), columns).kernel()) {
    basis.emplace_back();
    for (const Number& c : vector) basis.back().push_back(GiNaC::ex_to<numeric>(c.value()));
  }
  return basis;
}

RationalMatrix inverse(const RationalMatrix& A) {
  const std::size_t n = A.size();
  if (!kernel(A, n).empty()) return {};
  // The kernel of [A | −I] lists the columns of the inverse.
  RationalMatrix both = A;
  for (std::size_t i = 0; i < n; ++i) {
    both[i].resize(2 * n);
    both[i][n + i] = -1;
  }
  RationalMatrix result = transposed(kernel(both, 2 * n));
  result.resize(n);
  return result;
}

std::vector<RationalMatrix> primary_factors(const RationalMatrix& A) {
  const std::size_t n = A.size();
  GiNaC::matrix entries(n, n);
  for (std::size_t i = 0; i < n; ++i) {
    for (std::size_t j = 0; j < n; ++j) entries(i, j) = A[i][j];
  }
  const GiNaC::symbol t;
  const Ring ring(Engine::flint, {{t}});
  std::vector<RationalMatrix> result;
  for (const auto& [q, multiplicity] :
       to_fraction(entries.charpoly(t), ring).numerator().factors()) {
    RationalMatrix value(n, Rationals(n));
    for (long power = q.degree(); power >= 0; --power) {
      value = times(value, A);
      for (std::size_t i = 0; i < n; ++i)
        value[i][i] += q.coefficient(0, power).leading_coefficient();
    }
    result.push_back(value);
    if (multiplicity > 1) result.push_back(value);
    for (long i = 1; i < multiplicity; ++i) result.back() = times(result.back(), value);
  }
  return result;
}

}  // namespace kahan
