#pragma once
// The Kahan step as a relation between two points, x and y = x′.

#include "system/system.hpp"

namespace kahan {

/// Q(x, y) + B(x + y)/2 + c for each quadratic Q(x) + Bx + c, where Q(x, y) is the polar form.
exvector polarised(const exvector& quadratics, const Symbols& x, const Symbols& y);

/// y − x − h·f(x, y) with f polarised: equation (2) of the paper says that this vanishes.
exvector step_equations(const System& system, const Symbols& y);

/// E(x, y) = H(x) + ∇H(x)·(y − x)/3, so that H̃(x) = E(x, x′).
ex two_point_energy(const System& system, const Symbols& y);

}  // namespace kahan
