#include "algebra/matrix.hpp"

#include <algorithm>
#include <bit>

#include <ginac/numeric.h>

namespace kahan {

namespace {

PolynomialMatrix multiply(const Ring& ring, const PolynomialMatrix& A, const PolynomialMatrix& B) {
  PolynomialMatrix result(A.size());
  for (std::size_t i = 0; i < A.size(); ++i) {
    std::map<std::size_t, PolynomialProducts> entries;
    for (const auto& [k, a] : A[i]) {
      for (const auto& [j, b] : B[k]) entries[j].emplace_back(a, b);
    }
    for (const auto& [j, products] : entries) result[i].emplace(j, sum_of_products(ring, products));
  }
  return result;
}

Polynomial trace_of_product(const Ring& ring, const PolynomialMatrix& A,
                            const PolynomialMatrix& B) {
  PolynomialProducts products;
  for (std::size_t i = 0; i < A.size(); ++i) {
    for (const auto& [k, a] : A[i]) {
      if (const auto b = B[k].find(i); b != B[k].end()) products.emplace_back(a, b->second);
    }
  }
  return sum_of_products(ring, products);
}

}  // namespace

Polynomial Budget::sum_of_products(const Ring& ring, const PolynomialProducts& products) {
  for (const auto& [a, b] : products) {
    const std::uint64_t cost = a.term_count() * b.term_count() + 1;
    if (cost > left_) throw Spent();
    left_ -= cost;
  }
  return kahan::sum_of_products(ring, products);
}

PolynomialProducts products_of(const PolynomialRow& row, const Polynomials& vector) {
  PolynomialProducts products;
  for (const auto& [column, value] : row) {
    if (column < vector.size()) products.emplace_back(value, vector[column]);
  }
  return products;
}

Polynomials characteristic_coefficients(const Ring& ring, const PolynomialMatrix& A,
                                        std::size_t count, Budget& budget) {
  // Border the leading block B with a column C, a row R and a corner a. By Schur's formula the
  // determinant gains the factor 1 − ta − t²·R(I − tB)⁻¹C, which is expanded in powers of t.
  const auto is_zero = [](const Polynomial& p) { return p.is_zero(); };
  Polynomials c{ring.one()};
  for (std::size_t m = 0; m < A.size(); ++m) {
    const auto in_column = [&](std::size_t i) {
      return A[i].contains(m) ? A[i].at(m) : ring.zero();
    };
    const std::size_t highest = std::min(m + 1, count);
    Polynomials factor{ring.one(), -in_column(m)};
    Polynomials column;  // −BᵏC
    for (std::size_t i = 0; i < m; ++i) column.push_back(-in_column(i));
    const bool has_row = !A[m].empty() && A[m].begin()->first < m;
    while (has_row && factor.size() <= highest && !std::ranges::all_of(column, is_zero)) {
      factor.push_back(budget.sum_of_products(ring, products_of(A[m], column)));
      if (factor.size() > highest) break;
      Polynomials next;
      for (std::size_t i = 0; i < m; ++i) {
        next.push_back(budget.sum_of_products(ring, products_of(A[i], column)));
      }
      column = std::move(next);
    }
    Polynomials bordered;
    for (std::size_t j = 0; j <= highest; ++j) {
      PolynomialProducts products;
      for (std::size_t i = 0; i <= j && i < factor.size(); ++i) {
        if (j - i < c.size()) products.emplace_back(factor[i], c[j - i]);
      }
      bordered.push_back(budget.sum_of_products(ring, products));
    }
    c = std::move(bordered);
  }
  c.resize(count + 1, ring.zero());
  return c;
}

Polynomials characteristic_coefficients_by_traces(const Ring& ring, const PolynomialMatrix& A,
                                                  std::size_t count) {
  PolynomialMatrix lower(A.size());
  for (std::size_t i = 0; i < A.size(); ++i) lower[i].emplace(i, ring.one());
  PolynomialMatrix upper = A;  // Aʲ is lower · upper, with the two exponents as near as can be
  Polynomials traces;
  Polynomials c{ring.one()};
  for (std::size_t j = 1; j <= count; ++j) {
    if (j % 2 == 0) {
      lower = upper;
    } else if (j > 1) {
      upper = multiply(ring, A, upper);
    }
    traces.insert(traces.begin(), trace_of_product(ring, lower, upper));
    c.push_back(GiNaC::numeric(-1, static_cast<long>(j)) * dot(traces, c));
  }
  return c;
}

Polynomial determinant(const Ring& ring, const PolynomialMatrix& A) {
  if (A.size() > 64) throw LimitError("a determinant by minors is limited to 64 rows");
  // The minors of the rows so far, by their set of columns.
  std::map<std::uint64_t, Polynomial> minors{{0, ring.one()}};
  for (const PolynomialRow& row : A) {
    std::map<std::uint64_t, PolynomialProducts> expansions;
    for (const auto& [columns, known] : minors) {
      for (const auto& [j, value] : row) {
        const std::uint64_t column = std::uint64_t{1} << j;
        if ((columns & column) != 0) continue;
        const bool odd = std::popcount(columns >> j) % 2 == 1;
        expansions[columns | column].emplace_back(odd ? -value : value, known);
      }
    }
    minors.clear();
    for (const auto& [columns, products] : expansions) {
      minors.emplace(columns, sum_of_products(ring, products));
    }
  }
  return minors.empty() ? ring.zero() : minors.begin()->second;
}

}  // namespace kahan
