#pragma once
// What the polynomials that vanish on orbits reveal, without any cofactor: if P/Q is an integral,
// then some P − cQ vanishes on each orbit.

#include "discovery/modular_map.hpp"

namespace kahan {

/// The polynomials with those monomials that vanish on a random orbit.
ResidueMatrix vanishing_on_orbit(const ModularMap& map, const Monomials& monomials, Random& random);

/// Spaces of polynomials with those monomials, each of one cofactor and of dimension 2 or more.
/// This can miss some, above all when integrals of lower degree exist.
std::vector<ResidueMatrix> darboux_spaces(const ModularMap& map, const Monomials& monomials,
                                          Random& random);

}  // namespace kahan
