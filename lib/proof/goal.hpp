#pragma once
// What each claim says, as equations between formulas.

#include "system/claim.hpp"
#include "system/system.hpp"

namespace kahan {

/// left = right at a generic point.
struct Goal {
  ex left;
  ex right;
};

using Goals = std::vector<Goal>;

/// None for a claim on degrees.
Goals goals_of(const Claim& claim, const System& system);

/// The claims that hold for every system of this sort, in the order in which they are shown.
std::vector<Claim> standard_claims(const System& system);

/// How many steps ahead a formula looks.
std::size_t steps_in(const ex& formula);

}  // namespace kahan
