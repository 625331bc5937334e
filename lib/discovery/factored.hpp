#pragma once
// Rational functions as products of powers.

#include <cstddef>
#include <optional>
#include <utility>
#include <vector>

#include <ginac/numeric.h>
#include <ginac/operators.h>

#include "algebra/fraction.hpp"

namespace kahan {

/// A rational number times powers of distinct polynomials. In each of these, the terms of lowest
/// order in the step have coprime integer coefficients, and the first is positive.
class Factored {
 public:
  using Power = std::pair<Polynomial, long>;

  Factored() = default;
  /// Factors a polynomial that is not zero.
  explicit Factored(const Polynomial& polynomial);
  explicit Factored(const Fraction& fraction);

  bool operator==(const Factored&) const = default;

  [[nodiscard]] const GiNaC::numeric& unit() const { return unit_; }
  /// By rising size.
  [[nodiscard]] const std::vector<Power>& powers() const { return powers_; }
  [[nodiscard]] Degrees degrees() const;
  [[nodiscard]] std::size_t term_count() const;
  [[nodiscard]] ex to_ex() const;
  /// Without the factors that are free of the variables.
  [[nodiscard]] Factored up_to_a_constant() const;
  /// The value at h = 0, factored, for a function that has neither a zero nor a pole there.
  [[nodiscard]] std::optional<Factored> at_step_zero() const;
  /// The same where the generator at this place is 0.
  [[nodiscard]] std::optional<Factored> at_zero(std::size_t place) const;

  /// Takes a polynomial that is not zero as one factor, without factoring it.
  void multiply(const Polynomial& factor, long exponent);
  void multiply(const Factored& other, long exponent);

 private:
  GiNaC::numeric unit_ = 1;
  std::vector<Power> powers_;
};

}  // namespace kahan
