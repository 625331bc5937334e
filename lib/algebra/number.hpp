#pragma once
// Exact numbers: the rationals with square roots.

#include "algebra/expression.hpp"

namespace kahan {

/// Arithmetic throws LimitError when a number grows past `max_bits`, as it soon does on an orbit.
class Number {
 public:
  Number(const ex& value, long max_bits);

  [[nodiscard]] const ex& value() const { return value_; }
  [[nodiscard]] bool is_zero() const { return value_.is_zero(); }

  friend Number operator+(const Number& a, const Number& b);
  friend Number operator-(const Number& a, const Number& b);
  friend Number operator*(const Number& a, const Number& b);
  friend Number operator/(const Number& a, const Number& b);

 private:
  ex value_;  ///< expanded
  long max_bits_;
};

class NumberField {
 public:
  using Element = Number;

  explicit NumberField(long max_bits = 400'000) : max_bits_(max_bits) {}

  [[nodiscard]] Number number(const GiNaC::numeric& rational) const;
  [[nodiscard]] Number root(Radicand radicand) const { return {root_of(radicand), max_bits_}; }

 private:
  long max_bits_;
};

}  // namespace kahan
