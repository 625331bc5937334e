#pragma once
// The derivatives in a claim. Each becomes a defined function, which Coq proves to be that
// derivative.

#include <map>
#include <string>
#include <utility>
#include <vector>

#include "codegen/coq_lemmas.hpp"
#include "codegen/coq_point.hpp"
#include "codegen/coq_theory.hpp"
#include "system/stated.hpp"

namespace kahan::coq {

class Derivatives {
 public:
  /// `number` goes into the names of the functions.
  Derivatives(Theory& theory, std::string number) : theory_(theory), number_(std::move(number)) {}

  /// A formula for `Theory::translated`, with a call for each derivative. Throws LeftOut.
  ex stated(const StatedFormula& formula);
  /// The call of the derivative of a defined function of the first point.
  ex of(const ex& function, const ex& variable);

  /// The functions and their derivatives so far, which must be defined where `fact` is stated.
  [[nodiscard]] exvector functions() const;
  /// That each is the derivative that it stands for, under these hypotheses.
  [[nodiscard]] Fact fact(const Hypotheses& hypotheses, Lemmas& lemmas) const;

 private:
  struct Derivative {
    ex function;
    ex variable;
    ex slope;
  };

  ex defined(const std::string& name, const ex& formula, Role role = Role::formula);
  [[nodiscard]] ex slope_of(const ex& formula, const ex& variable) const;

  Theory& theory_;
  std::string number_;
  exmap defined_;
  std::map<const StatedFormula*, ex> known_;
  std::vector<Derivative> all_;
};

}  // namespace kahan::coq
