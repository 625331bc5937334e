#pragma once
// Affine coordinates in which a field has few terms. Kahan's map commutes with affine changes, so
// what holds in one set of coordinates holds in all; but its cost differs by orders of magnitude.

#include "system/system.hpp"

namespace kahan {

struct AffineChange {
  System system;          ///< in the new variables u, with any Hamiltonian structure carried over
  exvector new_from_old;  ///< each u as a function of x
  exvector old_from_new;  ///< each x as a function of u
};

/// A stem for new names: the first of these letters that is the stem of none of the system's
/// names, or else the first one repeated.
std::string unused_stem(const System& system, std::string_view letters);

/// The system in the coordinates u = `forms`, which are affine with rational coefficients, and
/// independent.
AffineChange change_coordinates(const System& system, const exvector& forms);

/// Coordinates that at least halve the terms of the field, if a short heuristic search finds some.
std::optional<AffineChange> sparser_coordinates(const System& system);

}  // namespace kahan
