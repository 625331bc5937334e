#pragma once

#include <string>
#include <string_view>

#include <ginac/ex.h>

#include "algebra/degrees.hpp"

namespace kahan {

enum class ClaimKind {
  // The standard claims.
  equation,
  reversibility,
  invariance,
  measure,
  evenness,
  degrees,
  // A file's own.
  integral,
  density,
  identity,
  degree,
};

constexpr int claim_kind_count = static_cast<int>(ClaimKind::degree) + 1;

std::string_view name_of(ClaimKind kind);

struct Claim {
  ClaimKind kind = ClaimKind::identity;
  std::string statement{};
  GiNaC::ex
      formula{};      ///< the integral, the density, an identity's left side, or what has a degree
  GiNaC::ex right{};  ///< an identity's right side
  Degrees degrees{};
  bool of_map = false;  ///< a degree claim on the map, not on `formula`
  bool negated = false;
  int line = 0;  ///< 0 for a standard claim
};

/// The words that claims use beside a system's own symbols.
namespace vocabulary {

/// F after one step.
GiNaC::ex next(const GiNaC::ex& F);
/// F with the step negated.
GiNaC::ex reversed(const GiNaC::ex& F);
bool is_next(const GiNaC::ex& formula);
bool is_reversed(const GiNaC::ex& formula);

/// det(I − (h/2) f′).
const GiNaC::ex& D();
/// The modified Hamiltonian.
const GiNaC::ex& Htilde();
/// The determinant of the map's Jacobian.
const GiNaC::ex& J();

/// Whether any of the above occurs.
bool occurs_in(const GiNaC::ex& formula);

}  // namespace vocabulary

}  // namespace kahan
