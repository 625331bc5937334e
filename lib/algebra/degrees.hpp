#pragma once

#include <string>

namespace kahan {

/// The total degrees, in the variables, of a numerator and a denominator. Zero has degrees 0/0.
struct Degrees {
  long numerator = 0;
  long denominator = 0;

  bool operator==(const Degrees&) const = default;
  [[nodiscard]] bool within(const Degrees& bound) const {
    return numerator <= bound.numerator && denominator <= bound.denominator;
  }
  [[nodiscard]] std::string text() const {
    return std::to_string(numerator) + "/" + std::to_string(denominator);
  }
};

}  // namespace kahan
