#pragma once
// What a Coq file defines: its names, its points and its functions. Formulas stay expressions, in
// which a defined function occurs as a call, so that they can be both computed with and spelled.

#include <cstddef>
#include <map>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "kahan/error.hpp"
#include "print/plain.hpp"
#include "system/system.hpp"

namespace kahan::coq {

using Texts = std::vector<std::string>;

constexpr std::size_t line_width = 100;

/// A claim that the file cannot hold. `what()` is the reason.
class LeftOut : public Error {
 public:
  using Error::Error;
};

enum class Role {
  formula,      ///< never divided by, and so free to be unfolded
  divisor,      ///< a sum in a denominator
  determinant,  ///< D
  energy,       ///< H̃
  factor,       ///< an irreducible polynomial over the integers, which only the proofs name
};

struct Function {
  std::string name;
  Role role;
  exvector formals;
  ex body;  ///< none for D
};

bool is_call(const ex& formula);
exvector arguments_of(const ex& call);
exvector joined(exvector first, const exvector& second);
/// `[a; b; c]`.
std::string list_of(const Texts& items);
/// On indented lines, which break between the items. Each but the last is followed by `joint`.
std::string in_lines(const Texts& items, const std::string& joint);

/// Level k is the point after k steps. Every divisor in a formula of the theory is a symbol or a
/// call, so Coq's `field` asks for exactly the hypotheses that are stated.
class Theory {
 public:
  /// The definitions that every file has, for orbits of so many points.
  Theory(const System& system, std::size_t levels);

  [[nodiscard]] const System& system() const { return *system_; }
  [[nodiscard]] std::size_t dimension() const { return system_->dimension(); }
  [[nodiscard]] const exvector& point(std::size_t level) const { return points_.at(level); }
  /// The Jacobian determinant of the step from that level, which is a variable too.
  [[nodiscard]] const ex& J(std::size_t level) const { return determinants_.at(level); }
  [[nodiscard]] const ex& h() const { return h_; }
  /// The parameters, with a symbolic step.
  [[nodiscard]] const exvector& parameters() const { return parameters_; }
  /// What the system itself divides by.
  [[nodiscard]] const exvector& constant_divisors() const { return constant_divisors_; }

  [[nodiscard]] ex f(std::size_t i, const exvector& x) const;
  [[nodiscard]] ex H(const exvector& x) const;
  [[nodiscard]] ex H_gradient(std::size_t i, const exvector& x) const;
  [[nodiscard]] ex Htilde(const exvector& x, const exvector& y) const;
  /// Component i of Kahan's equation, which vanishes if the step t takes x to y.
  [[nodiscard]] ex G(std::size_t i, const ex& t, const exvector& x, const exvector& y) const;
  [[nodiscard]] SparseMatrix M(const ex& t, const exvector& x) const;
  [[nodiscard]] ex D(const ex& t, const exvector& x) const;

  /// A formula of the system or of a claim, at a level. Throws LeftOut if Coq cannot state it.
  ex translated(const ex& formula, std::size_t level = 0);
  /// The way back: a formula of the theory, in the claims' vocabulary.
  [[nodiscard]] ex with_words(const ex& formula) const;
  /// Defines a function of the points that the body holds, and at least of the first; returns its
  /// call.
  ex define(const std::string& name, const ex& body, Role role = Role::formula);
  /// Adds to the definitions.
  void write(std::string_view text) { written_ += text; }
  [[nodiscard]] const std::string& written() const { return written_; }

  [[nodiscard]] const Function& function_of(const ex& call) const;
  [[nodiscard]] bool has_role(const ex& formula, Role role) const;
  [[nodiscard]] ex unfolded(const ex& call) const;
  /// With every call of a plain formula unfolded, whose names are added to `names`.
  [[nodiscard]] ex opened(const ex& formula, std::set<std::string>& names) const;
  /// What it divides by, in its calls too.
  [[nodiscard]] exvector divisors_in(const ex& formula) const;
  /// Its symbols and calls, without those in arguments.
  [[nodiscard]] exvector atoms_in(const ex& formula) const;
  /// Without repetitions, and in the same order on every run.
  [[nodiscard]] exvector in_order(const exvector& formulas) const;
  /// The levels that it depends on. J depends on two.
  [[nodiscard]] std::set<std::size_t> levels_in(const ex& formula) const;
  [[nodiscard]] ex shifted(const ex& formula, long steps) const;
  /// With a symbol for each call; and the way back.
  [[nodiscard]] ex flattened(const ex& formula) const;
  [[nodiscard]] ex restored(const ex& flat) const { return substitute(flat, calls_); }

  /// The name wanted, or one like it that is still free.
  std::string fresh(std::string wanted);
  /// The name that one of the theory's own words has, such as `step` or `M`.
  [[nodiscard]] const std::string& word(const std::string& wanted) const {
    return words_.at(wanted);
  }
  [[nodiscard]] std::string text(const ex& formula) const;
  [[nodiscard]] std::string text(const SparseMatrix& square) const;
  /// As arguments of a function: each after a space, and in brackets if it needs them.
  [[nodiscard]] std::string arguments(const exvector& formulas) const;
  /// The same symbols, declared as real numbers.
  [[nodiscard]] std::string binders(const exvector& symbols) const;
  /// `step t x y`, and `M t x`.
  [[nodiscard]] std::string step(const ex& t, const exvector& x, const exvector& y) const;
  [[nodiscard]] std::string matrix(const ex& t, const exvector& x) const;
  /// A tactic that unfolds the step, its matrix and the field.
  [[nodiscard]] std::string unfolding() const;

 private:
  void name_symbols(std::size_t levels);
  void define_field();
  void define_step();
  void define_matrix();
  void define_gradient();
  ex define(const std::string& name, const exvector& formals, const ex& body, Role role);
  ex with_named_divisors(const ex& formula);
  ex divisor_for(const ex& sum);
  ex without_words(const ex& formula, std::size_t level);
  /// One of the system's own formulas, whose divisors become hypotheses of every statement.
  ex coefficient(const ex& formula);

  const System* system_;
  Ring ring_;
  std::set<std::string> taken_;
  Spelling::Renaming renamed_;
  std::map<std::string, std::string> words_;
  std::vector<exvector> points_;
  exvector determinants_;
  exvector parameters_;
  exvector constant_divisors_;
  ex h_;
  ex t_;  ///< any step
  std::vector<Function> functions_;
  exmap divisors_;  ///< from each sum to its call
  exvector f_;
  exvector G_;
  ex H_;
  exvector gradient_;
  ex Htilde_;
  ex D_;
  SparseMatrix M_;
  std::string written_;
  mutable exmap symbols_;  ///< for the calls
  mutable exmap calls_;    ///< for those symbols
};

}  // namespace kahan::coq
