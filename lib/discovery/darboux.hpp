#pragma once
// Discrete Darboux polynomials: the solutions of P(Φ) = C·P, which is linear in P.

#include <functional>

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
  [[nodiscard]] static std::size_t cost(std::size_t monomials, long degree);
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

/// The monomials, sorted by how they behave under the changes of sign that preserve the field.
/// If these preserve the cofactor, as they do J, each class is a problem of its own.
class Parities {
 public:
  explicit Parities(const System& system);

  /// Of x, under changes of sign that generate all.
  [[nodiscard]] std::vector<Residues> images(const Residues& x) const;
  /// The places in the list of each class's monomials.
  [[nodiscard]] std::vector<std::vector<std::size_t>> classes(const Monomials& monomials) const;

 private:
  ResidueMatrix flips_;  ///< mod 2, with a row for each symmetry
};

/// As Sieve::solutions, for one cofactor alone.
std::vector<Residues> solution_gradients(const System& system, const Ring& ring,
                                         const Cofactors& cofactors, const Cofactor& C,
                                         const Specimen& specimen, long degree, Random& random);

/// A basis of the solutions of at most that degree, exact in the parameters and the step. Its
/// members are of least degree in h, and stay independent at h = 0.
Polynomials darboux_polynomials(const System& system, const Ring& ring, const Cofactors& cofactors,
                                const Cofactor& C, long degree, Random& random);

/// Another basis of the same space, with as few terms as a greedy search finds: it subtracts
/// multiples of one member from another, by monomials that are free of the variables.
Polynomials shortened(Polynomials basis);

/// A basis as above for each Darboux space that orbits reveal, if `is_wanted` given its ∇P/P.
void darboux_polynomials_from_orbits(
    const System& system, const Ring& ring, const Specimen& specimen, long degree, Random& random,
    const std::function<bool(const std::vector<Residues>&)>& is_wanted,
    const std::function<void(const Polynomials&)>& report);

}  // namespace kahan
