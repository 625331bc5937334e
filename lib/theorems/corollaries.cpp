#include "theorems/corollaries.hpp"

#include <algorithm>

#include "method/point.hpp"

namespace kahan {

namespace {

bool has_proved(const Verification& verification, ClaimKind kind) {
  return std::ranges::any_of(verification.decisions, [&](const Decision& decision) {
    return decision.claim.kind == kind && decision.verdict == Verdict::proved;
  });
}

/// H̃ is constant on the leaves if H is a Casimir, and for some H at an exceptional step. Two points
/// of one leaf at which it differs mod p rule that out.
bool energy_varies_on_leaves(const SystemFile& file) {
  const System& system = file.system;
  Random random(file.seed);
  const PrimeField field(random, system.radicands);
  Values<Residue> here;
  for (const ex& symbol : free_symbols(system)) here.emplace(symbol, field.sample(random));
  try {
    Point<PrimeField> point(system, field, here);
    Values<Residue> there = here;
    for (const SparseRow& row : system.hamiltonian.value().K) {
      const Residue distance = field.sample(random);
      for (const auto& [j, bracket] : row) {
        Residue& x = there.at(system.variables[j]);
        x = x + distance * point.value(bracket);
      }
    }
    return point.value(vocabulary::Htilde()) !=
           Point<PrimeField>(system, field, there).value(vocabulary::Htilde());
  } catch (const Pole&) {
    return false;  // an unlucky point shows nothing
  }
}

}  // namespace

Corollaries corollaries_for(const SystemFile& file, const Verification& verification) {
  const System& system = file.system;
  if (!system.hamiltonian || verification.rank != 2 ||
      !has_proved(verification, ClaimKind::invariance) ||
      !has_proved(verification, ClaimKind::measure)) {
    return {};
  }
  Corollaries result{energy_varies_on_leaves(file)};
  if (system.dimension() == 2) {
    const exvector parts = homogeneous_parts(system.hamiltonian->H, system.variables);
    if (parts.size() == 4 && std::all_of(parts.begin(), parts.end() - 1, vanishes) &&
        !vanishes(parts[3]))
      result.divides_measure = parts[3];
  }
  return result;
}

}  // namespace kahan
