#pragma once
// A claim's formula as its author stated it. The provers work on its value, in which derivatives
// are taken and terms have cancelled; a certificate must leave those steps to its checker.

#include <cstdint>
#include <memory>
#include <vector>

#include <ginac/ex.h>

namespace kahan {

struct StatedFormula;
/// Shared, since an abbreviation may be used many times. Null where the value says it all.
using Stated = std::shared_ptr<const StatedFormula>;

struct StatedFormula {
  enum class Kind : std::uint8_t { value, sum, product, power, next, derivative };
  Kind kind = Kind::value;
  GiNaC::ex value{};
  std::vector<Stated> operands{};
  GiNaC::ex by{};  ///< a power's whole exponent, or the symbol of a derivative
  int order = 0;   ///< how deeply derivatives are nested in it
};

}  // namespace kahan
