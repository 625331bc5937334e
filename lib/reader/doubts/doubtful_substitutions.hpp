#pragma once
// A symmetry or a reversal is expected to have an inverse, although its equations need none.

#include "algebra/expression.hpp"
#include "reader/text/source.hpp"
#include "system/claim.hpp"

namespace kahan {

/// Warns if the claim's substitution is seen to be singular, or to take two points to one.
void doubt_inverse(const Claim& claim, const Symbols& variables, const Place& place,
                   Warnings& warnings);

}  // namespace kahan
