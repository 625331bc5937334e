#pragma once
// What a formula stands for: a scalar, a vector or a matrix, with estimates of its size.

#include <cstddef>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "reader/text/source.hpp"
#include "runtime/counting.hpp"
#include "system/stated.hpp"

namespace kahan {

/// Upper estimates, which saturate.
struct FormulaSize {
  Count degree = 0;
  Count bits = 0;
  Count nodes = 1;  ///< with every abbreviation written out
  Count terms = 1;  ///< when expanded
  Count depth = 1;
  Count steps = 0;  ///< how deeply `next` is nested

  /// Throws LimitError if it is past a limit.
  void check(const Place& place) const;
};

struct FormulaArray;

struct Quantity {
  ex formula{};
  FormulaSize size{};
  std::shared_ptr<const FormulaArray> array{};  ///< null for a scalar
  Stated stated{};

  [[nodiscard]] bool is_vector() const;
  /// Whether it is 0 as it is written, so that a product may leave it out.
  [[nodiscard]] bool is_zero() const { return !array && !stated && formula.is_zero(); }
  /// `stated`, or else the formula itself as it was stated.
  [[nodiscard]] Stated as_stated() const;
  /// "a scalar", "a vector of 3 entries" or "a 2 × 3 matrix".
  [[nodiscard]] std::string description() const;
  /// Row by row. A scalar is its own only entry.
  [[nodiscard]] std::vector<Quantity> scalars() const;
  [[nodiscard]] exvector entries() const;
};
using Quantities = std::vector<Quantity>;

/// A vector is a matrix with one column.
struct FormulaArray {
  std::size_t rows = 0;
  std::size_t columns = 1;
  Quantities entries{};

  [[nodiscard]] const Quantity& at(std::size_t i, std::size_t j) const {
    return entries[i * columns + j];
  }
};

/// Gathers scalars, and checks the size of the result as each comes in.
class Accumulator {
 public:
  enum class Operation { sum, product };

  Accumulator(Operation operation, const Place& place);
  void add(const Quantity& scalar);
  [[nodiscard]] Quantity result() const;

 private:
  bool is_sum_;
  const Place& place_;
  Quantities operands_;
  FormulaSize size_;
};

/// `result`, which an operation has made of these scalars. That is recorded if it is a derivative
/// or holds one, or if all their symbols have cancelled.
Quantity stated_as(StatedFormula::Kind operation, std::span<const Quantity> operands,
                   Quantity result, const ex& by = {});

bool is_rational_number(const ex& formula);
/// A scalar whose size is found by a walk over it. Throws LimitError.
Quantity measured(const ex& formula, const Place& place);

}  // namespace kahan
