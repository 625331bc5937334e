#pragma once
// The rules of proof. Each keeps whether what is left of a goal vanishes along orbits.

#include <functional>
#include <map>
#include <span>
#include <string_view>

#include "checker/dynamics.hpp"

namespace kahan::checker {

/// left = right along orbits.
struct Equation {
  ex left;
  ex right;
};

class Lemmas {
 public:
  /// An equation at any level. The map is dominant, so what holds at level 0 holds at all of them.
  using Lemma = std::function<Equation(int level)>;
  /// c·y − r, which vanishes along orbits; c does not, and neither c nor r holds y.
  struct Pivot {
    SparsePolynomial relation;
    SparsePolynomial c;
    SparsePolynomial r;
  };

  /// `line` follows the work, for the message if it fails.
  Lemmas(Dynamics& system, int& line) : system_(system), line_(line) {}

  /// Checks and keeps a lemma or a pivot, or returns false if the statement is neither.
  bool take(const Statement& statement);
  /// Throws Invalid unless the statement's hints prove the goal.
  void prove(const Equation& goal, const Statement& statement);
  void learn(std::string_view label, const Lemma& lemma);
  Equation known(std::string_view label, int level = 0);
  Equation equation(std::string_view text, int level = 0,
                    const Dynamics::Placeholders& placeholders = {});

  /// u·(left − right) less a combination of step equations and lemmas. It takes the leading
  /// `form`, `times`, `step` and `plus` off the hints.
  ex remainder(Equation goal, std::span<const Statement>& hints);

 private:
  void require_same(const Equation& a, const Equation& b, std::string_view cause);
  SparsePolynomial reduced(const ex& formula, std::span<const Statement> hints);

  Dynamics& system_;
  int& line_;
  std::map<std::string_view, Lemma> lemmas_;
  ByFormula<Pivot> pivots_;  ///< by their variable
};

/// The numerator of a formula when level 1 is replaced by the image of level 0 (sign 1), or level
/// 0 by the preimage of level 1 (sign −1), with as few factors D as are plain to see. The values in
/// `special` are put into the map first.
SparsePolynomial through_the_map(Dynamics& system, const ex& formula, int sign,
                                 const GiNaC::exmap& special = {});

}  // namespace kahan::checker
