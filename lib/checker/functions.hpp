#pragma once
// What the claims need to know about functions of the variables, beyond identities.

#include <utility>

#include "checker/dynamics.hpp"

namespace kahan::checker {

/// The total degree in the variables of level 0.
long degree_of(Dynamics& system, const SparsePolynomial& polynomial);
/// Of functions of level 0, over their least common denominator.
std::pair<long, long> lowest_degrees(Dynamics& system, const exvector& components);

/// Whether their gradients are seen to be independent at the certificate's point.
bool are_independent(Dynamics& system, const exvector& functions);
/// Whether every largest minor of their gradients is zero.
bool are_dependent(Dynamics& system, const exvector& functions);

/// Whether the polynomial P is seen to be prime to every divisor of the function C.
bool is_prime_to_divisors(Dynamics& system, const ex& P, const ex& C);
/// Whether the polynomial P is seen not to divide the numerator of its image.
bool fails_to_divide_image(Dynamics& system, const ex& P);

}  // namespace kahan::checker
