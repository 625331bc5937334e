#pragma once
// Gaussian elimination over any field, on sparse rows: a banded matrix costs its band, not n².

#include <algorithm>
#include <cstddef>
#include <iterator>
#include <optional>
#include <set>
#include <utility>
#include <vector>

#include "algebra/evaluate.hpp"
#include "runtime/alarm.hpp"

namespace kahan {

template <Field F>
class Elimination {
 public:
  using Element = typename F::Element;
  using Row = SparseRowOf<Element>;

  /// Pivots come from the first `unknowns` columns; any further column is a right-hand side.
  Elimination(F field, std::vector<Row> rows, std::size_t unknowns)
      : field_(std::move(field)), rows_(std::move(rows)), pivot_rows_(unknowns) {
    // Each row waits at the column of its first entry.
    std::vector<std::vector<std::size_t>> waiting(unknowns);
    const auto enqueue = [&](std::size_t i) {
      if (!rows_[i].empty() && rows_[i].begin()->first < unknowns) {
        waiting[rows_[i].begin()->first].push_back(i);
      }
    };
    for (std::size_t i = 0; i < rows_.size(); ++i) {
      std::erase_if(rows_[i], [](const auto& entry) { return entry.second.is_zero(); });
      enqueue(i);
    }
    for (std::size_t column = 0; column < unknowns; ++column) {
      const std::vector<std::size_t> candidates = std::move(waiting[column]);
      if (candidates.empty()) continue;
      const std::size_t pivot = *std::min_element(
          candidates.begin(), candidates.end(),
          [&](std::size_t a, std::size_t b) { return rows_[a].size() < rows_[b].size(); });
      pivot_rows_[column] = pivot;
      ++rank_;
      for (const std::size_t i : candidates) {
        if (i == pivot) continue;
        clear_first_entry(rows_[i], rows_[pivot]);
        enqueue(i);
      }
    }
  }

  [[nodiscard]] std::size_t rank() const { return rank_; }

  /// For a square matrix.
  [[nodiscard]] Element determinant() const {
    if (rank_ < pivot_rows_.size()) return field_.number(0);
    Element result = field_.number(1);
    std::vector<std::size_t> permutation;
    for (const auto& pivot : pivot_rows_) {
      result = result * rows_[*pivot].begin()->second;
      permutation.push_back(*pivot);
    }
    int sign = 1;
    for (std::size_t i = 0; i < permutation.size(); ++i) {
      for (; permutation[i] != i; sign = -sign)
        std::swap(permutation[i], permutation[permutation[i]]);
    }
    return field_.number(sign) * result;
  }

  /// For a square matrix with one right-hand side. Throws Pole if the matrix is singular.
  [[nodiscard]] std::vector<Element> solution() const {
    const std::size_t n = pivot_rows_.size();
    if (rank_ < n) throw Pole();
    std::vector<Element> x(n, field_.number(0));
    x.push_back(field_.number(-1));
    substitute_back(x);
    x.pop_back();
    return x;
  }

  /// A basis of the kernel: for each column without a pivot, the vector with 1 there.
  [[nodiscard]] std::vector<std::vector<Element>> kernel() const {
    std::vector<std::vector<Element>> basis;
    for (std::size_t column = 0; column < pivot_rows_.size(); ++column) {
      if (pivot_rows_[column]) continue;
      basis.emplace_back(pivot_rows_.size(), field_.number(0));
      basis.back()[column] = field_.number(1);
      substitute_back(basis.back());
    }
    return basis;
  }

 private:
  void clear_first_entry(Row& row, const Row& pivot) const {
    Alarm::heed_now_and_then();
    const Element multiple = row.begin()->second / pivot.begin()->second;
    const Element zero = field_.number(0);
    row.erase(row.begin());
    for (auto source = std::next(pivot.begin()); source != pivot.end(); ++source) {
      const auto target = row.try_emplace(source->first, zero).first;
      target->second = target->second - multiple * source->second;
      if (target->second.is_zero()) row.erase(target);
    }
  }

  void substitute_back(std::vector<Element>& x) const {
    for (std::size_t column = pivot_rows_.size(); column-- > 0;) {
      if (!pivot_rows_[column]) continue;
      const Row& row = rows_[*pivot_rows_[column]];
      Alarm::heed_now_and_then();
      Element rest = field_.number(0);
      for (auto entry = std::next(row.begin()); entry != row.end(); ++entry) {
        rest = rest - entry->second * x[entry->first];
      }
      x[column] = rest / row.begin()->second;
    }
  }

  F field_;
  std::vector<Row> rows_;
  std::vector<std::optional<std::size_t>> pivot_rows_;
  std::size_t rank_ = 0;
};

/// For a matrix of formulas, each of which `convert` takes into the field.
template <Field F, class Convert>
Elimination<F> eliminated(const SparseMatrix& matrix, std::size_t unknowns, const F& field,
                          const Convert& convert) {
  std::vector<typename Elimination<F>::Row> rows(matrix.size());
  for (std::size_t i = 0; i < matrix.size(); ++i) {
    for (const auto& [j, value] : matrix[i]) rows[i].emplace(j, convert(value));
  }
  return {field, std::move(rows), unknowns};
}

}  // namespace kahan
