#pragma once
// The cofactors C for which P(Φ) = C·P can have a polynomial solution.

#include "algebra/residue_polynomial.hpp"
#include "system/system.hpp"

namespace kahan {

/// A product of powers of the factors of J, each scaled to be 1 at h = 0: their exponents.
using Cofactor = std::vector<long>;

class Cofactors {
 public:
  struct Selection {
    std::vector<Cofactor> list;
    bool is_complete = false;  ///< every rational integral of that degree has one of these
  };

  /// Factors J = det Φ′ for a system with a symbolic step. If J is too large to expand, it stays
  /// whole, as the only factor.
  Cofactors(const System& system, const Ring& ring);

  [[nodiscard]] bool is_factored() const { return is_factored_; }
  /// Those of J and of the map's denominator; none unless `is_factored`.
  [[nodiscard]] const Polynomials& factors() const { return factors_; }
  [[nodiscard]] const Cofactor& J() const { return J_; }
  [[nodiscard]] Cofactor one() const { return Cofactor(J_.size()); }

  /// 1, J, and the others that suit polynomials of that degree; of these, about `most` at most.
  [[nodiscard]] Selection of_degree(long degree, std::size_t most) const;

 private:
  void factor(const System& system, const Ring& ring);
  void absorb(Polynomial polynomial, long exponent, Cofactor& product);
  [[nodiscard]] std::optional<std::vector<Cofactor>> products(long degree, long spread,
                                                              std::size_t most) const;

  bool is_factored_ = false;
  Polynomials factors_;
  Cofactor J_;
  Cofactor denominator_;  ///< the map's, in lowest terms
  long dimension_;
  long map_degree_ = 0;
  long map_step_degree_ = 0;
};

/// One cofactor mod p.
class ModularCofactor {
 public:
  /// The cofactor at given values of the parameters, the step and the roots.
  class At {
   public:
    /// The value at x, where det Φ′ is J.
    [[nodiscard]] Residue operator()(const Residues& x, Residue J) const;

   private:
    friend class ModularCofactor;
    struct Power {
      const Monomials* monomials;
      Residues coefficients;
      long exponent;
    };

    long exponent_of_J_ = 0;
    std::vector<Power> powers_;
  };

  ModularCofactor(const Cofactors& cofactors, Cofactor C, const PrimeField& field);

  /// Valid while this is.
  [[nodiscard]] At at(const Residues& constants) const;

 private:
  struct Power {
    ResiduePolynomial factor;
    ResiduePolynomial at_step_zero;
    long exponent;
  };

  long exponent_of_J_ = 0;
  std::vector<Power> powers_;
};

}  // namespace kahan
