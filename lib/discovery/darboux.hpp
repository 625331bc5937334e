#pragma once
// Discrete Darboux polynomials: the solutions of P(Φ) = C·P, which is linear in P.

#include "discovery/cofactors.hpp"
#include "discovery/modular_map.hpp"

namespace kahan {

/// One random choice of a prime, of the constants, and of a point at which gradients are compared.
struct Specimen {
  Specimen(const Ring& ring, Random& random);

  PrimeField field;
  Residues constants;
  Residues point;
};

/// Tries many cofactors at one degree, for the price of one large elimination.
///
/// Along an orbit, C fixes the values of P up to one factor. So on a few short orbits the unknowns
/// are only these factors, and the equations are the linear relations, found once, which the
/// values of every polynomial of that degree satisfy there.
class Sieve {
 public:
  Sieve(const System& system, const Ring& ring, const Cofactors& cofactors,
        const Specimen& specimen, long degree, Random& random);

  /// About how many products mod p one cofactor costs.
  [[nodiscard]] std::size_t cost() const;
  /// ∇P/P at the specimen's point, for each P in a basis of the solutions.
  std::vector<Residues> solutions(const Cofactor& C);

 private:
  const Residues& power(std::size_t factor, long exponent);

  std::size_t length_;  ///< the points of an orbit
  std::size_t orbits_ = 0;
  Residue one_;
  /// For each factor of J and each point, the factor's product over the orbit up to there.
  std::vector<Residues> products_;
  std::map<std::pair<std::size_t, long>, Residues> powers_;
  ResidueMatrix relations_;
  /// The value and the gradient at the specimen's point, in terms of the values on the orbits.
  ResidueMatrix jet_;
};

/// Whether no polynomial of that degree vanishes on a random orbit. Then no integral P/Q has that
/// degree, whatever its cofactor, for P − cQ would vanish there.
bool orbit_escapes_degree(const System& system, const Ring& ring, const Specimen& specimen,
                          long degree);

/// A basis of the solutions of at most that degree, exact in the parameters and the step. Its
/// members are of least degree in h, and stay independent at h = 0.
Polynomials darboux_polynomials(const System& system, const Ring& ring, const Cofactors& cofactors,
                                const Cofactor& C, long degree, Random& random);

}  // namespace kahan
