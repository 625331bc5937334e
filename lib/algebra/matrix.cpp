#include "algebra/matrix.hpp"

#include <algorithm>
#include <bit>
#include <cstddef>
#include <map>
#include <span>
#include <utility>
#include <vector>

#include <ginac/numeric.h>

#include "runtime/alarm.hpp"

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

/// The products whose sum is row · vector.
PolynomialProducts products_of(const PolynomialRow& row, const PolynomialRow& vector) {
  PolynomialProducts products;
  for (const auto& [column, value] : row) {
    if (const auto entry = vector.find(column); entry != vector.end())
      products.emplace_back(value, entry->second);
  }
  return products;
}

}  // namespace

Polynomial Budget::sum_of_products(const Ring& ring, const PolynomialProducts& products) {
  return std::move(sums_of_products(ring, {&products, 1})[0]);
}

Polynomials Budget::sums_of_products(const Ring& ring, std::span<const PolynomialProducts> sums) {
  for (const PolynomialProducts& products : sums) {
    for (const auto& [a, b] : products) {
      const std::uint64_t cost = a.term_count() * b.term_count() + 1;
      if (cost > left_) throw Spent();
      left_ -= cost;
    }
  }
  Alarm::heed();
  return kahan::sums_of_products(ring, sums);
}

std::vector<PolynomialRow> adjugate_times(const PolynomialMatrix& A, const Polynomials& c,
                                          const Polynomials& v, std::size_t count, Budget& budget) {
  // (I − tB)·Σ uⱼtʲ = det(I − tB)·v gives uⱼ = B·uⱼ₋₁ + cⱼ·v.
  std::vector<PolynomialRow> u;
  for (std::size_t j = 0; j < count; ++j) {
    std::vector<std::size_t> rows;
    std::vector<PolynomialProducts> sums;
    for (std::size_t i = 0; i < v.size(); ++i) {
      PolynomialProducts products = j == 0 ? PolynomialProducts() : products_of(A[i], u.back());
      if (!v[i].is_zero() && !c[j].is_zero()) products.emplace_back(v[i], c[j]);
      if (products.empty()) continue;
      rows.push_back(i);
      sums.push_back(std::move(products));
    }
    const Polynomials entries = budget.sums_of_products(c[0].ring(), sums);
    u.emplace_back();
    for (std::size_t k = 0; k < rows.size(); ++k) {
      if (!entries[k].is_zero()) u.back().emplace(rows[k], entries[k]);
    }
  }
  return u;
}

Polynomials characteristic_coefficients(const Ring& ring, const PolynomialMatrix& A,
                                        std::size_t count, Budget& budget) {
  // Border the leading block B with a column C, a row R and a corner a. By Schur's formula the
  // determinant becomes (1 − ta)·det(I − tB) − t²·R·adj(I − tB)·C. So every product has an entry
  // of A for a factor.
  Polynomials c{ring.one()};
  for (std::size_t m = 0; m < A.size() && count > 0; ++m) {
    const auto in_column = [&](std::size_t i) {
      return A[i].contains(m) ? A[i].at(m) : ring.zero();
    };
    const std::size_t highest = std::min(m + 1, count);
    Polynomials column;  // −C
    for (std::size_t i = 0; i < m; ++i) column.push_back(-in_column(i));
    const bool has_row = !A[m].empty() && A[m].begin()->first < m;
    const auto u = adjugate_times(A, c, column, has_row ? highest - 1 : 0, budget);
    std::vector<PolynomialProducts> bordered(highest + 1);
    for (std::size_t j = 0; j <= highest; ++j) {
      if (j >= 2 && has_row) bordered[j] = products_of(A[m], u[j - 2]);
      if (j >= 1) bordered[j].emplace_back(-in_column(m), c[j - 1]);
      if (j < c.size()) bordered[j].emplace_back(ring.one(), c[j]);
    }
    c = budget.sums_of_products(ring, bordered);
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
