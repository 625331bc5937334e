#pragma once
// Vectors and matrices of formulas.

#include <cstddef>
#include <functional>
#include <string>

#include "algebra/expression.hpp"
#include "reader/meaning/quantity.hpp"
#include "reader/text/source.hpp"
#include "system/system.hpp"

namespace kahan {

/// The operations of one place in a text. Each fails there if the shapes do not fit.
class ArrayAlgebra {
 public:
  /// `work` counts the operations on entries in the whole file.
  ArrayAlgebra(const Place& place, Count& work) : place_(place), work_(work) {}

  using Entry = std::function<Quantity(std::size_t, std::size_t)>;
  Quantity matrix(std::size_t rows, std::size_t columns, const Entry& entry);
  /// A vector of scalars, or a matrix with these rows.
  Quantity list(const Quantities& items);
  Quantity each(const Quantity& a, const std::function<Quantity(const Quantity&)>& operation);
  /// `a`, or zeros if it is the scalar 0; it must then have the shape of `model`.
  Quantity shaped_like(const Quantity& model, const Quantity& a);

  Quantity added(const Quantities& given);
  Quantity multiplied(const Quantity& a, const Quantity& b);
  Quantity raised(const Quantity& A, std::size_t exponent);
  Quantity dot(const Quantity& a, const Quantity& b);
  Quantity cross(const Quantity& a, const Quantity& b);
  Quantity diagonal(const Quantities& arguments);
  Quantity transposed(const Quantity& A);
  Quantity trace(const Quantity& A);
  Quantity determinant(const Quantity& A);
  Quantity adjugate(const Quantity& A);
  /// ∂Fᵢ/∂symbolⱼ, for the entries Fᵢ. Without a system, F must not depend on the map.
  Quantity jacobian(const Quantity& F, const Symbols& symbols, const System* system);

 private:
  void spend(Count operations);
  Quantity times(const Quantity& a, const Quantity& b, int sign = 1);
  Quantity inner(std::size_t length, const Entry& factor);
  Quantities gradient(const Quantity& F, const Symbols& symbols, const System* system,
                      bool states_zeros);
  [[nodiscard]] std::size_t order_of(const Quantity& A, const std::string& operation) const;

  const Place& place_;
  Count& work_;
};

}  // namespace kahan
