#pragma once
// The two kinds of rounded numbers. Nothing that is computed with them ever reaches a verdict.

#include <cmath>
#include <limits>
#include <string>

#include <cln/float.h>

#include "algebra/expression.hpp"

namespace kahan {

struct Doubles {
  using Real = double;

  /// Throws InputError if the number is not real, or is out of range.
  static double real(const ex& number);
  static double epsilon() { return std::numeric_limits<double>::epsilon(); }
  static bool is_finite(double x) { return std::isfinite(x); }
  static bool is_zero(double x) { return x == 0; }
  /// The shortest text that reads back to the same number.
  static std::string text(double x);
};

/// CLN's floating-point numbers, with guard digits beyond those that are printed.
class Decimals {
 public:
  using Real = cln::cl_F;

  explicit Decimals(long digits) : digits_(digits) {}

  /// Throws InputError if the number is not real.
  [[nodiscard]] Real real(const ex& number) const;
  [[nodiscard]] Real epsilon() const;
  static bool is_finite(const Real& /*x*/) { return true; }
  static bool is_zero(const Real& x) { return cln::zerop(x); }
  [[nodiscard]] std::string text(const Real& x) const;

 private:
  [[nodiscard]] cln::float_format_t format() const;

  long digits_;
};

}  // namespace kahan
