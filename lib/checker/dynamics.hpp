#pragma once
// The system that a certificate states, and what its formulas mean. Level k is the point after
// k steps; its coordinates are free symbols, which only the step equations tie together.

#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <set>
#include <span>
#include <string_view>
#include <utility>
#include <vector>

#include "checker/algebra.hpp"
#include "checker/syntax.hpp"

namespace kahan::checker {

class Dynamics {
 public:
  /// The value of `#LABEL` at a level.
  using Placeholders = std::function<ex(std::string_view label, int level)>;
  /// Gives each coordinate.
  using Point = std::function<ex(std::size_t)>;
  using SparseRow = std::map<std::size_t, ex>;
  /// Linear equations, each times its divisor, with the constant terms in column n.
  struct Matrix {
    std::vector<SparseRing::Row> rows;
    exvector divisors;
  };

  Dynamics(std::uint64_t seed, std::set<long> radicands, std::uint64_t budget);

  /// Takes in one statement of the system, or returns false if it is not one.
  bool declare(const Statement& statement);
  /// Checks that the field is quadratic, and that its step defines a birational map.
  void complete();

  Expander& algebra() { return expander_; }
  [[nodiscard]] std::size_t dimension() const { return names_.size(); }
  [[nodiscard]] bool is_hamiltonian() const { return H_.has_value(); }
  [[nodiscard]] bool has_roots() const { return !radicands_.empty(); }
  [[nodiscard]] const ex& h() const { return h_.value(); }
  [[nodiscard]] const std::vector<SparseRow>& K() const { return K_; }
  /// The index and the level of a variable such as `q'`.
  [[nodiscard]] std::pair<std::size_t, int> place_of(std::string_view variable) const;
  ex x(std::size_t i, int level);
  /// Row i of I − sign·(h/2) f′ at a level.
  SparseRow shifted_jacobian(std::size_t i, int level, int sign);
  /// The determinant of that matrix.
  ex D(int level, int sign = 1);
  /// The map's Jacobian determinant, by differentiating the step equations.
  ex J(int level);
  ex Htilde(int level);
  /// H(x) + ∇H(x)·(y − x)/3 for the points x and y of two levels.
  ex E(int from, int to);
  /// Component i of the equation of a step h; it vanishes on such a step.
  ex G(std::size_t i, const Point& from, const Point& to, const ex& h);
  ex G(std::size_t i, int from, int to, const ex& h);
  /// The one that starts at a variable such as `q'`.
  ex step_equation(std::string_view variable);
  /// The equations of the step sign·h from level 0 to level 1.
  Matrix step_matrix(int sign);
  /// Y₁, …, Yₙ and D, written out, where Y/D is the image of a level under the step sign·h.
  exvector map(int level, int sign);

  /// Every divisor in it is shown not to vanish along orbits.
  ex value(std::string_view formula, int level = 0, const Placeholders& placeholders = {});
  /// Starts a claim, which takes its abbreviations from its first hints. Returns the other hints.
  std::span<const Statement> begin_claim(std::span<const Statement> hints);
  /// Whether a part of the claim is what a lemma has, which is so if their difference is zero.
  bool agrees(const ex& difference);
  /// The formula at level 0 alone, with the map put in for every later level.
  ex function_of_x(const ex& formula);
  /// With D and H̃ written out, apart from the word `kept`.
  ex without_words(const ex& formula, const ex& kept = 0);
  /// With another point for level 0.
  [[nodiscard]] ex moved(const ex& formula, const Point& image) const;
  /// The last level that it depends on.
  [[nodiscard]] int reach_of(const ex& formula) const;
  /// In the variables of level 0.
  [[nodiscard]] SparseRow gradient(const ex& formula) const;
  /// Whether it is zero in free symbols, once D and H̃ are written out.
  bool is_zero(const ex& formula);

  /// The value mod p on the orbit of the certificate's point.
  Residue residue(const ex& formula) { return value_on(orbit_.value(), formula); }
  void require_non_zero(const ex& formula);
  /// Whether it is defined and not zero on the orbit that starts at these `at` lines.
  bool is_non_zero_at(const ex& formula, std::span<const Statement> coordinates);
  /// Whether D is seen not to vanish at a point whose coordinates are these functions.
  bool is_regular_at(const exvector& point);
  /// A lower bound, which is the rank unless the certificate's point is unlucky.
  long rank_of(const std::vector<SparseRow>& matrix);

 private:
  struct Orbit {
    ByFormula<Residue> values;
    int steps = 0;
  };

  std::size_t index_of(std::string_view variable) const;
  ex value(const FormulaTree& formula, int level, const Placeholders& placeholders);
  ex word(std::string_view name, int level, const std::function<ex()>& definition);
  ex derivative(const FormulaTree& formula);
  ex differentiable(const FormulaTree& formula);
  exvector cramer(int sign, bool with_image);
  ex at(const ex& formula, int level);
  ex in_the_system(std::string_view formula, int degree);
  bool is_polynomial(const ex& formula, int degree) const;
  Orbit orbit_from(std::span<const Statement> coordinates);
  LinearSystem linear_step(const Orbit& orbit, int level, int sign);
  Residue value_on(Orbit& orbit, const ex& formula);

  std::set<long> radicands_;
  ResidueField residues_;
  Expander expander_;
  std::map<std::string_view, std::size_t> names_;
  std::map<std::string_view, ex> constants_;  ///< the parameters and the step
  std::vector<exvector> levels_;
  ByFormula<std::size_t> places_;  ///< of level 0's symbols
  ByFormula<int> reach_;           ///< the last level that a symbol depends on
  std::map<std::pair<std::string_view, int>, ex> words_;
  ByFormula<std::function<ex()>> definitions_;
  std::optional<ex> h_;
  bool step_is_free_ = false;
  std::optional<ex> H_;
  std::vector<SparseRow> K_;
  SparseRow f_;
  std::vector<SparseRow> jacobian_;
  std::map<int, ex> determinants_;  ///< at level 0, by the sign of the step
  std::map<int, exvector> maps_;
  std::map<std::string_view, ex> abbreviations_;  ///< of the present claim, at level 0
  bool differentiates_the_map_ = false;           ///< the same claim
  std::vector<Statement> point_;
  std::optional<Orbit> orbit_;
  GiNaC::exset divisors_;  ///< met before the point was known
};

}  // namespace kahan::checker
