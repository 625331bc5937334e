#pragma once
// Proofs along orbits, in steps that Coq's `field` can afford. Each function of a claim is written
// as a product of irreducible factors, and so is each factor after a step; what is left of the
// claim then mostly cancels. A lemma needs no hypothesis but those of its formulas, and D ≠ 0.

#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "algebra/matrix.hpp"
#include "codegen/coq_hypotheses.hpp"
#include "codegen/coq_theory.hpp"
#include "proof/factor_base.hpp"

namespace kahan::coq {

/// Tactics for a goal whose hypotheses have been introduced, and the hypotheses that they use.
struct Proof {
  std::string tactics{};
  Hypotheses needs{};
};

/// A determinant is written out by Laplace's expansion.
constexpr std::size_t largest_determinant = 6;

/// How the image of a factor is found.
enum class Route {
  by_the_map,
  /// The same, with J from a coordinate whose numerator has only linear factors, as in
  /// Lotka–Volterra systems. That coordinate must not vanish.
  by_a_coordinate,
  /// By a two-point form where it has one, P(x′)/D(x′; −h)ᵏ = P(x)/D(x; h)ᵏ. That is far smaller,
  /// but needs D(x′; −h) ≠ 0 too.
  by_two_point_forms,
};

/// Whatever is too large for Coq throws Budget::Spent, and leaves this object fit only to be
/// assigned to.
class Lemmas {
 public:
  explicit Lemmas(Theory& theory);

  /// The products of terms that Coq may be given from now on.
  void allow(std::uint64_t work, Route route);
  [[nodiscard]] const std::string& written() const { return written_; }

  /// For a goal that is a conjunction of equations, or an equation of lists, with these differences
  /// between the sides.
  Proof prove(const exvector& differences);
  /// Closes equations in free variables, the system's divisors, and the atoms of these formulas.
  std::string closing(const exvector& formulas = {});
  /// The tactic that writes out the determinant of a matrix with the zeros of this one.
  std::string expansion_of(const SparseMatrix& matrix);
  /// The hypotheses that `field` needs for the square roots.
  [[nodiscard]] Texts roots() const;

  /// The name of the lemma that the step −h undoes the step h.
  std::string reversal();

 private:
  /// `name` proves that an atom equals `value`.
  struct Lemma {
    std::string name;
    Hypotheses needs;
    ex value;
  };
  /// Some formulas, with one atom after another replaced by its value.
  struct Rewriting {
    exvector flat{};
    Texts facts{};
    Hypotheses needs{};
    exvector factors{};  ///< all that were brought in
  };
  /// The rows of M·(x′ − x) = t·f, each times its scale.
  struct ClearedStep {
    PolynomialMatrix rows{};
    Polynomials right{};
    Polynomials scales{};

    /// Row i of the adjugate.
    [[nodiscard]] Polynomials cofactors(std::size_t i) const;
  };

  // coq_lemmas.cpp: rewriting, and factors.
  Rewriting rewritten(const exvector& formulas, bool expands, const exvector& also = {});
  void rewrite(Rewriting& rewriting, const ex& atom, const Lemma& lemma, std::size_t level) const;
  std::optional<Lemma> known_lemma(const ex& atom);
  std::optional<Lemma> factor_lemma(const ex& atom);
  Lemma in_factors(const ex& atom);
  exvector factors_to_expand(const Rewriting& rewriting);
  Lemma state(const ex& left, const ex& value, const Hypotheses& needs, const std::string& tactics);
  Lemma by_unfolding(const ex& atom, const ex& body, const std::string& unfolding);
  static std::string tactics_of(const Rewriting& rewriting);
  [[nodiscard]] std::string field_with(const exvector& atoms) const;
  std::optional<Proof> by_combination(const exvector& differences, bool as_limits);
  ex factored(const ex& flat);
  ex product_of(const PowerProduct& product);
  [[nodiscard]] Fraction in_atoms(const ex& flat) const;
  Polynomial expanded(Polynomial polynomial);
  [[nodiscard]] ex without_calls(const ex& formula) const;

  // coq_map_lemmas.cpp: the step, its determinants, and the paper's propositions.
  [[nodiscard]] ClearedStep cleared_step(const ex& t) const;
  Lemma coordinate_lemma(std::size_t i, bool forward);
  std::string subtracting_backwards(const exvector& multipliers);
  Lemma determinant_lemma(const ex& atom);
  Lemma jacobian_lemma();
  Lemma jacobian_by_coordinate(const Lemma& by_determinants);
  Lemma invariance_lemma();
  Lemma even_determinant_lemma();
  std::optional<Lemma> two_point_lemma(const ex& factor);

  Theory* theory_;
  Ring ring_;
  FactorBase base_;
  Budget budget_;
  Route route_ = Route::by_the_map;
  std::map<std::size_t, ex> factors_;  ///< each of the base, as a multiple of a symbol or a call
  std::map<ex, Lemma, GiNaC::ex_is_less> known_;       ///< those that need no expansion
  std::map<ex, Lemma, GiNaC::ex_is_less> in_factors_;  ///< the others
  std::map<ex, std::optional<Lemma>, GiNaC::ex_is_less> in_two_points_;
  std::map<std::size_t, Lemma> preimages_;
  std::optional<Lemma> by_coordinate_;
  std::map<std::string, std::string> expansions_;  ///< by the matrix
  bool has_reversal_ = false;
  std::size_t count_ = 0;
  std::string written_;
};

/// Tactics that take these multiples of the equations of a step from the goal's left side. The
/// step is the hypothesis of that name.
std::string subtracting(const exvector& multipliers, const std::string& step, const Theory& theory);

/// The polarised gradient of H, in which the multipliers of Proposition 3 are written.
exvector polarised_gradient(Theory& theory, std::size_t from, std::size_t to);

}  // namespace kahan::coq
