#pragma once
// The system that a certificate states, and what its formulas mean. Level k is the point after
// k steps; its coordinates are free symbols, which only the step equations tie together.

#include <functional>
#include <span>

#include "checker/algebra.hpp"
#include "checker/syntax.hpp"

namespace kahan::checker {

class Dynamics {
 public:
  /// The value of `#LABEL` at a level.
  using Placeholders = std::function<ex(std::string_view label, int level)>;

  Dynamics(std::uint64_t seed, std::set<long> radicands, std::uint64_t budget);

  /// Takes in one statement of the system, or returns false if it is not one.
  bool declare(const Statement& statement);
  /// Checks that the field is quadratic, and that its step defines a birational map.
  void complete();

  [[nodiscard]] std::size_t dimension() const { return names_.size(); }
  [[nodiscard]] bool is_hamiltonian() const { return H_.has_value(); }
  [[nodiscard]] bool has_roots() const { return !radicands_.empty(); }
  ex x(std::size_t i, int level);
  /// det(I − sign·(h/2) f′) at a level.
  ex D(int level, int sign = 1);
  /// The map's Jacobian determinant, by differentiating the step equations.
  ex J(int level);
  ex Htilde(int level);
  /// H(x) + ∇H(x)·(y − x)/3 for the points x and y of two levels.
  ex E(int from, int to);
  /// The step equation that starts at a variable such as `q'`; it vanishes along orbits.
  ex step_equation(std::string_view variable);

  /// Every divisor in it is shown not to vanish along orbits.
  ex value(std::string_view formula, int level = 0, const Placeholders& placeholders = {});
  /// Whether it is zero in free symbols, once D and H̃ are written out.
  bool is_zero(const ex& formula);
  void require_non_zero(const ex& formula);
  /// Whether it is defined and not zero on the orbit that starts at these `at` lines.
  bool is_non_zero_at(const ex& formula, std::span<const Statement> coordinates);
  /// Of functions of level 0, over their least common denominator.
  std::pair<long, long> degrees(const exvector& components);
  /// A lower bound, which is the rank unless the point is unlucky.
  long rank_of_K();

 private:
  using SparseRow = std::map<std::size_t, ex>;
  struct Orbit {
    ByFormula<Residue> values;
    int steps = 0;
  };

  std::size_t index_of(std::string_view variable) const;
  ex value(const Formula& formula, int level, const Placeholders& placeholders);
  ex word(std::string_view name, int level, const std::function<ex()>& definition);
  ex moved(const ex& formula, const std::function<ex(std::size_t)>& image) const;
  ex at(const ex& formula, int level);
  ex in_the_system(std::string_view formula, int degree);
  SparseRow gradient(const ex& formula) const;
  bool is_polynomial(const ex& formula, int degree) const;
  ex G(std::size_t i, int from, int to, const ex& h);
  Orbit orbit_from(std::span<const Statement> coordinates);
  LinearSystem linear_step(const Orbit& orbit, int level, int sign);
  Residue value_on(Orbit& orbit, const ex& formula);

  std::set<long> radicands_;
  Residues residues_;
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
  std::optional<ex> determinant_;
  std::vector<Statement> point_;
  std::optional<Orbit> orbit_;
  GiNaC::exset divisors_;  ///< met before the point was known
};

}  // namespace kahan::checker
