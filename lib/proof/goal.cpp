#include "proof/goal.hpp"

#include <algorithm>

#include <ginac/operators.h>

#include "method/polarisation.hpp"

namespace kahan {

using vocabulary::D;
using vocabulary::Htilde;
using vocabulary::J;
using vocabulary::next;
using vocabulary::reversed;

namespace {

Goals polarised_equation(const System& system) {
  const Symbols y = system.variables.copies("'");
  exvector images;
  for (const ex& x : system.variables) images.push_back(next(x));
  const exvector f = substitute(polarised(system.field, system.variables, y), y.to(images));
  Goals goals;
  for (std::size_t i = 0; i < f.size(); ++i)
    goals.push_back({images[i] - system.variables[i], system.step.value * f[i]});
  return goals;
}

}  // namespace

Goals goals_of(const Claim& claim, const System& system) {
  Goals goals;
  switch (claim.kind) {
    case ClaimKind::equation: return polarised_equation(system);
    case ClaimKind::reversibility:
      for (const ex& x : system.variables) goals.push_back({next(reversed(next(x))), x});
      return goals;
    case ClaimKind::invariance: return {{next(Htilde()), Htilde()}};
    case ClaimKind::measure: return {{J() / next(D()), 1 / D()}};
    case ClaimKind::evenness: return {{reversed(Htilde()), Htilde()}};
    case ClaimKind::integral: return {{next(claim.formula), claim.formula}};
    case ClaimKind::density: return {{next(claim.formula) * J(), claim.formula}};
    case ClaimKind::identity: return {{claim.formula, claim.right}};
    default: return goals;
  }
}

std::vector<Claim> standard_claims(const System& system) {
  const std::string h = name_of(system.step.symbol);
  std::vector<Claim> claims{{ClaimKind::equation, "the map solves Kahan's polarised equation"},
                            {ClaimKind::reversibility, "the step -" + h + " undoes the step " + h}};
  if (system.hamiltonian) {
    claims.push_back({ClaimKind::invariance, "next(Htilde) = Htilde"});
    const auto is_D = [](const ex& symbol) { return name_of(symbol) == "D"; };
    const bool D_is_taken = std::ranges::any_of(system.variables, is_D) ||
                            std::ranges::any_of(system.parameters, is_D) || h == "D";
    const std::string determinant = D_is_taken ? "det(I - " + h + "*f'/2)" : "D";
    claims.push_back({ClaimKind::measure, "the measure dx/" + determinant + " is invariant"});
    claims.push_back({ClaimKind::evenness, "Htilde is even in " + h});
    claims.push_back({ClaimKind::degrees, "the degrees of Htilde and the map meet their bounds"});
  }
  return claims;
}

std::size_t steps_in(const ex& formula) {
  std::size_t steps = formula.is_equal(Htilde()) || formula.is_equal(J()) ? 1 : 0;
  for (const ex& operand : formula) steps = std::max(steps, steps_in(operand));
  return steps + (vocabulary::is_next(formula) ? 1 : 0);
}

}  // namespace kahan
