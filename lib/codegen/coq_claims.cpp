#include "codegen/coq_claims.hpp"

#include <algorithm>
#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <ginac/operators.h>
#include <ginac/symbol.h>

#include "algebra/fraction.hpp"
#include "algebra/modular/line.hpp"
#include "codegen/coq_derivatives.hpp"
#include "method/lazy_orbit.hpp"
#include "system/derivative.hpp"
#include "system/vocabulary.hpp"

namespace kahan::coq {

namespace {

constexpr std::size_t most_minors = 35;

struct Equation {
  std::string left;
  std::string right;
  ex difference;
};

/// What a claim concludes about a step.
struct Conclusion {
  std::string meaning;  ///< in words, to follow "that"
  std::vector<Equation> equations{};
  exvector formulas{};      ///< that must be defined
  std::string together{};   ///< the equations as one proposition, if not as their conjunction
  std::string unfolding{};  ///< from that to them
};

Texts texts_of(const exvector& formulas, const Theory& theory) {
  Texts texts;
  for (const ex& formula : formulas) texts.push_back(theory.text(formula));
  return texts;
}

std::string gradient_is(const ex& F, const std::string& row, const Theory& theory) {
  return fmt::format("{} {}{} {}", theory.word("gradient"), theory.function_of(F).name,
                     theory.arguments(theory.point(0)), row);
}

/// Leaves the difference between each derivative and what it is said to be.
std::string differentiating(const Theory& theory) {
  return fmt::format("cbv [{} entry nth]; one_by_one; differentiate", theory.word("gradient"));
}

/// The choices of so many of the numbers below n, each in rising order.
std::vector<std::vector<std::size_t>> choices_of(std::size_t count, std::size_t n) {
  if (count == 0) return {{}};
  std::vector<std::vector<std::size_t>> choices;
  for (std::size_t last = count - 1; last < n; ++last) {
    for (std::vector<std::size_t>& choice : choices_of(count - 1, last)) {
      choice.push_back(last);
      choices.push_back(std::move(choice));
    }
    if (choices.size() > most_minors) throw LeftOut("it has too many minors");
  }
  return choices;
}

std::string minor_of(const Texts& rows, const std::vector<std::size_t>& columns) {
  return fmt::format("det (columns [{}]%nat {})", fmt::join(columns, "; "), list_of(rows));
}

/// False only if the formula's numerator is seen to be prime to the polynomial P, on a random line.
bool may_vanish_on(const ex& formula, const ex& P, const System& system) {
  Random random = random_for(system, "line");
  LazyOrbit<LineField> line = random_line(system, random);
  const LineFunction polynomial = line.value(P);
  const LineFunction function = line.value(formula);
  return (function / polynomial).degrees().denominator - function.degrees().denominator <
         polynomial.degrees().numerator;
}

class ClaimWriter {
 public:
  ClaimWriter(const Decision& decision, int number, Theory& theory, Lemmas& lemmas)
      : decision_(decision),
        claim_(decision.claim),
        number_(std::to_string(number)),
        holds_(decision.verdict == Verdict::proved),
        theory_(theory),
        lemmas_(lemmas),
        x_(theory.point(0)),
        y_(theory.point(1)),
        h_(theory.h()),
        derivatives_(theory, number_) {}

  Assertions run() {
    const bool takes_calls = claim_.kind == ClaimKind::identity ||
                             claim_.kind == ClaimKind::integral ||
                             claim_.kind == ClaimKind::density;
    Conclusion worked_out{"the claim's formulas, as they were stated, are those above"};
    for (std::size_t i = 0;
         i < claim_.stated.size() && rule_for(claim_.kind).subject != Subject::degrees; ++i) {
      if (!claim_.stated[i]) continue;
      const ex stated = derivatives_.stated(*claim_.stated[i]);
      if (takes_calls) {
        claim_.formulas[i] = stated;
      } else {
        add_equation(worked_out, theory_.translated(stated),
                     theory_.translated(claim_.formulas[i]));
      }
    }
    Assertions assertions = of_claim();
    if (!worked_out.equations.empty())
      assertions.emplace_back(proved(worked_out)).name += "_as_stated";
    if (const exvector functions = derivatives_.functions(); !functions.empty()) {
      const Hypotheses hypotheses = Hypotheses::of(functions, theory_);
      const Fact fact = derivatives_.fact(hypotheses, lemmas_);
      assertions
          .emplace_back(universal("these functions are the derivatives in the claim", hypotheses,
                                  fact.proposition, fact.tactics))
          .name += "_derivatives";
    }
    return assertions;
  }

 private:
  Assertions of_claim() {
    switch (claim_.kind) {
      case ClaimKind::equation: return {rosenbrock_form()};
      case ClaimKind::reversibility: return {reversibility()};
      case ClaimKind::evenness: return {evenness()};
      case ClaimKind::invariance: return {settled(from_goals("the step conserves Htilde"))};
      case ClaimKind::measure: return {settled(from_goals("the measure dx/D is invariant"))};
      case ClaimKind::identity: return {settled(from_goals("the identity holds"))};
      case ClaimKind::integral:
      case ClaimKind::density: return {settled(invariant())};
      case ClaimKind::symmetry:
      case ClaimKind::reversal: return {settled(substitution())};
      case ClaimKind::darboux: return {holds_ ? darboux() : escape()};
      case ClaimKind::poisson: return poisson();
      case ClaimKind::independent: return {holds_ ? independence() : dependence()};
      case ClaimKind::degrees:
      case ClaimKind::degree: break;
    }
    throw LeftOut("degrees are not stated in Coq");
  }

  [[nodiscard]] Assertion assertion(const std::string& meaning, Fact fact,
                                    Hypotheses hypotheses = {}, bool is_at_a_point = false) const {
    const std::string kind(name_of(claim_.kind));
    const std::string place = claim_.line > 0 ? fmt::format("Line {}", claim_.line) : "The claim";
    return {
        (holds_ ? "" : "not_") + kind + (claim_.is_standard() ? "" : "_" + number_),
        claim_.is_standard() ? "A standard claim: " + meaning + "." : place + ": " + meaning + ".",
        std::move(fact), std::move(hypotheses), is_at_a_point};
  }

  [[nodiscard]] Assertion universal(const std::string& meaning, Hypotheses hypotheses,
                                    const std::string& conclusion,
                                    const std::string& tactics) const {
    hypotheses.add({.non_zero = theory_.constant_divisors()}, theory_);
    return assertion(meaning,
                     {hypotheses.implying(conclusion, theory_),
                      hypotheses.introduction(theory_) + " " + tactics},
                     hypotheses);
  }

  Assertion settled(const Conclusion& conclusion) {
    return holds_ ? proved(conclusion)
                  : refutation(conclusion, Hypotheses::of(conclusion.formulas, theory_));
  }

  Assertion proved(const Conclusion& conclusion) {
    Hypotheses hypotheses = Hypotheses::of(conclusion.formulas, theory_);
    exvector differences;
    Texts equations;
    for (const auto& [left, right, difference] : conclusion.equations) {
      differences.push_back(difference);
      equations.push_back(left + " = " + right);
    }
    const Proof proof = lemmas_.prove(differences);
    hypotheses.add(proof.needs, theory_);
    return universal(conclusion.meaning, hypotheses,
                     conclusion.together.empty()
                         ? fmt::format("{}", fmt::join(equations, " /\\\n  "))
                         : conclusion.together,
                     conclusion.unfolding + proof.tactics);
  }

  Assertion refutation(const Conclusion& conclusion, const Hypotheses& hypotheses) {
    auto failing = conclusion.equations.end();
    const auto refutes = [&](SamplePoint& point) {
      failing = std::ranges::find_if(conclusion.equations, [&](const Equation& equation) {
        return !point.value(equation.difference).is_zero();
      });
      return failing != conclusion.equations.end();
    };
    SamplePoint point = SamplePoint::satisfying(
        hypotheses, theory_, lemmas_, refutes,
        decision_.witness ? decision_.witness->point : SamplePoint::Coordinates{});
    const Fact differ{failing->left + " <> " + failing->right,
                      "apply Rminus_not_eq. " + point.non_zero(failing->difference)};
    return assertion("this point refutes that " + conclusion.meaning, point.with({differ}), {},
                     true);
  }

  void add_equation(Conclusion& conclusion, const ex& left, const ex& right) const {
    conclusion.equations.push_back({theory_.text(left), theory_.text(right), left - right});
    conclusion.formulas.insert(conclusion.formulas.end(), {left, right});
  }

  ex defined(const std::string& name, const ex& formula) {
    return theory_.define(name, theory_.translated(formula));
  }

  /// For a formula that is to be differentiated, or taken at a point off the orbit.
  ex function_of_x(const std::string& name, const ex& formula) {
    if (vocabulary::occurs_in(formula)) throw LeftOut("it differentiates a formula of the map");
    return defined(name, formula);
  }

  [[nodiscard]] std::string name_of_call(const ex& call) const {
    return theory_.function_of(call).name;
  }

  // The standard claims.

  Assertion rosenbrock_form() {
    Texts increment;
    Texts field;
    Texts with_rests;
    for (std::size_t i = 0; i < x_.size(); ++i) {
      increment.push_back(theory_.text(y_[i]) + " - " + theory_.text(x_[i]));
      field.push_back(theory_.arguments({h_}).substr(1) + "*" + theory_.text(theory_.f(i, x_)));
      with_rests.push_back(field[i] + " + " + theory_.text(theory_.G(i, h_, x_, y_)));
    }
    const std::string left =
        fmt::format("times ({}) {}", theory_.matrix(h_, x_), list_of(increment));
    const Hypotheses hypotheses{.non_zero = theory_.constant_divisors()};
    const std::string image = theory_.arguments(y_);
    return universal(
        "the step is this linear system for x'", hypotheses,
        fmt::format("forall{} : R, {} <->\n  {} = {}", image, theory_.step(h_, x_, y_), left,
                    list_of(field)),
        fmt::format("intros{}. assert (_same : {} = {}).\n  {{ {}. unfold_matrices. {} }}\n"
                    "  rewrite _same. cbv [{}]. same_equations.",
                    image, left, list_of(with_rests), theory_.unfolding(), lemmas_.closing(),
                    theory_.word("step")));
  }

  Assertion reversibility() {
    return universal("the opposite step undoes the step", {.steps = 1}, theory_.step(-h_, y_, x_),
                     fmt::format("apply {}; assumption.", lemmas_.reversal()));
  }

  /// With b = g(x, y) and a = g(y, z), 3(E(y, x) − E(y, z)) = a·G(y, x; −h) − b·G(y, z; h).
  Assertion evenness() {
    exvector back = polarised_gradient(theory_, 1, 2);
    exvector on = polarised_gradient(theory_, 0, 1);
    for (std::size_t i = 0; i < x_.size(); ++i) {
      back[i] /= 3;
      on[i] /= -3;
    }
    return universal(
        "Htilde at x' is the same for the opposite step, which leads back to x", {.steps = 2},
        theory_.text(theory_.Htilde(y_, x_)) + " = " +
            theory_.text(theory_.Htilde(y_, theory_.point(2))),
        fmt::format("apply {} in _step0; [|assumption ..]. difference.\n  {}\n  {}\n  {}. {}",
                    lemmas_.reversal(), subtracting(back, "_step0", theory_),
                    subtracting(on, "_step1", theory_), theory_.unfolding(), lemmas_.closing()));
  }

  // Equations on a step.

  Conclusion from_goals(const std::string& meaning) {
    Conclusion conclusion{meaning};
    for (const Goal& goal : goals_of(claim_, theory_.system())) {
      const ex left = theory_.translated(goal.left);
      add_equation(conclusion, left, theory_.translated(goal.right));
    }
    return conclusion;
  }

  Conclusion invariant() {
    const bool is_density = claim_.kind == ClaimKind::density;
    const ex F = defined((is_density ? "m" : "F") + number_, claim_.formula());
    Conclusion conclusion{is_density ? "the measure " + name_of_call(F) + " dx is invariant"
                                     : name_of_call(F) + " is an integral"};
    add_equation(conclusion, theory_.shifted(F, 1) * (is_density ? theory_.J(0) : 1), F);
    return conclusion;
  }

  /// A theorem about the hypersurface P = 0 must not assume that some part of it is avoided.
  Assertion darboux() {
    const ex P = defined("F" + number_, claim_.formula());
    const ex C = defined("C" + number_, decision_.cofactor.value());
    Conclusion conclusion{name_of_call(P) + " has the cofactor " + name_of_call(C)};
    add_equation(conclusion, theory_.shifted(P, 1), C * P);
    Assertion theorem = proved(conclusion);
    for (const ex& divisor : theorem.hypotheses.non_zero) {
      if (may_vanish_on(theory_.with_words(divisor), claim_.formula(), theory_.system()))
        throw LeftOut("its proof would assume " + theory_.text(divisor) +
                      " <> 0, which excludes a part of the hypersurface");
    }
    return theorem;
  }

  Assertion escape() {
    const auto is_rational = [](const auto& coordinate) {
      return coordinate.second.info(GiNaC::info_flags::rational);
    };
    if (!decision_.witness || !std::ranges::all_of(decision_.witness->point, is_rational))
      throw LeftOut("no rational point was found that leaves the hypersurface");
    const ex P = defined("F" + number_, claim_.formula());
    const ex after = theory_.shifted(P, 1);
    SamplePoint point = SamplePoint::satisfying(
        Hypotheses::of({P, after}, theory_), theory_, lemmas_,
        [&](SamplePoint& at) { return at.value(P).is_zero() && !at.value(after).is_zero(); },
        decision_.witness->point);
    return assertion("this point of " + name_of_call(P) + " = 0 leaves it",
                     point.with({{theory_.text(P) + " = 0", point.equations({P}) + "."},
                                 {theory_.text(after) + " <> 0", point.non_zero(after)}}),
                     {}, true);
  }

  Conclusion substitution() {
    const bool reverses = claim_.kind == ClaimKind::reversal;
    exvector from;
    exvector to;
    for (std::size_t i = 0; i < x_.size(); ++i) {
      from.push_back(defined("S" + number_ + "_" + theory_.text(x_[i]), claim_.formulas.at(i)));
      to.push_back(theory_.shifted(from[i], 1));
    }
    if (reverses) std::swap(from, to);
    Conclusion conclusion{.meaning = fmt::format("S{} takes a step to a step{}", number_,
                                                 reverses ? ", reversed" : ""),
                          .together = theory_.step(h_, from, to),
                          .unfolding = fmt::format("cbv [{}]. ", theory_.word("step"))};
    for (std::size_t i = 0; i < x_.size(); ++i)
      add_equation(conclusion, theory_.G(i, h_, from, to), 0);
    return conclusion;
  }

  // Brackets.

  [[nodiscard]] std::string entry_name(std::size_t i, std::size_t j) const {
    return fmt::format("B{}_{}_{}", number_, theory_.text(x_[i]), theory_.text(x_[j]));
  }

  /// The first of Jacobi's identities that does not hold, in the entries and their derivatives.
  std::optional<Conclusion> failing_jacobi_identity(const SparseMatrix& B) {
    const std::size_t n = B.size();
    const Goals goals = goals_of(claim_, theory_.system());
    auto goal = goals.begin() + static_cast<long>(n * (n + 1) / 2);
    for (std::size_t i = 0; i < n; ++i) {
      for (std::size_t j = i + 1; j < n; ++j) {
        for (std::size_t k = j + 1; k < n; ++k, ++goal) {
          if (goal->name != decision_.witness.value().part) continue;
          Conclusion conclusion{goal->name + " holds"};
          add_equation(
              conclusion,
              nested_bracket(B, i, j, k) - nested_bracket(B, j, i, k) + nested_bracket(B, k, i, j),
              0);
          return conclusion;
        }
      }
    }
    return std::nullopt;
  }

  /// {xᵢ, {xⱼ, xₖ}}, for j < k.
  ex nested_bracket(const SparseMatrix& B, std::size_t i, std::size_t j, std::size_t k) {
    exvector terms;
    for (const auto& [l, bracket] : B[i]) {
      if (B[j].contains(k)) terms.push_back(bracket * derivatives_.of(B[j].at(k), x_[l]));
    }
    return sum(terms);
  }

  Assertions poisson() {
    const std::size_t n = x_.size();
    SparseMatrix B(n);
    for (std::size_t i = 0; i < n; ++i) {
      for (std::size_t j = i; j < n; ++j) {
        const ex& given = claim_.formulas.at(i * n + j);
        if (vocabulary::occurs_in(given)) throw LeftOut("it differentiates a formula of the map");
        if (const ex& opposite = claim_.formulas.at(j * n + i); !vanishes(given + opposite)) {
          Conclusion antisymmetry{"the matrix is antisymmetric"};
          add_equation(antisymmetry, defined(entry_name(i, j), given),
                       -defined(entry_name(j, i), opposite));
          return {settled(antisymmetry)};
        }
        if (i == j || given.is_zero()) continue;
        B[i][j] = defined(entry_name(i, j), given);
        B[j][i] = -B[i][j];
      }
    }
    const std::string name = theory_.fresh("B" + number_);
    theory_.write(fmt::format("Definition {}{} : list (list R) :=\n  {}.\n", name,
                              theory_.binders(x_), theory_.text(B)));
    if (const auto failure = holds_ ? std::nullopt : failing_jacobi_identity(B))
      return {settled(*failure)};
    Assertions assertions{settled(invariant_bracket(B, name))};
    if (holds_ && n >= 3) assertions.push_back(jacobi_identity(B, name));
    return assertions;
  }

  Conclusion invariant_bracket(const SparseMatrix& B, const std::string& name) {
    const SparseMatrix M = theory_.M(h_, x_);
    const SparseMatrix N = theory_.M(-h_, y_);
    const std::string left =
        fmt::format("congruent ({}) ({}{})", theory_.matrix(-h_, y_), name, theory_.arguments(x_));
    const std::string right =
        fmt::format("congruent ({}) ({}{})", theory_.matrix(h_, x_), name, theory_.arguments(y_));
    Conclusion conclusion{
        .meaning = "dx'/dx takes the bracket " + name + " at x to that at x'",
        .formulas = y_,
        .together = left + " =\n  " + right,
        .unfolding = fmt::format("cbv [{} {}]. unfold_matrices. ", theory_.word("M"), name)};
    for (std::size_t i = 0; i < B.size(); ++i) {
      for (const auto& [j, bracket] : B[i])
        conclusion.formulas.insert(conclusion.formulas.end(),
                                   {bracket, theory_.shifted(bracket, 1)});
      for (std::size_t j = 0; j < B.size(); ++j) {
        exvector terms;
        for (const auto& [k, M_ik] : M[i]) {
          for (const auto& [l, M_jl] : M[j]) {
            terms.push_back(N[i].at(k) * entry(B[k], l) * N[j].at(l) -
                            M_ik * theory_.shifted(entry(B[k], l), 1) * M_jl);
          }
        }
        conclusion.equations.push_back({fmt::format("entry (row_of ({}) {}) {}", left, i, j),
                                        fmt::format("entry (row_of ({}) {}) {}", right, i, j),
                                        sum(terms)});
      }
    }
    return conclusion;
  }

  Assertion jacobi_identity(const SparseMatrix& B, const std::string& name) {
    exvector entries;
    Texts rows;
    std::map<std::pair<std::size_t, std::size_t>, std::string> row_for;
    for (std::size_t j = 0; j < B.size(); ++j) {
      for (const auto& [k, bracket] : B[j]) {
        if (k < j) continue;
        entries.push_back(bracket);
        rows.push_back(row_for[{j, k}] = theory_.fresh("d" + name_of_call(bracket)));
      }
    }
    const auto nested = [&](std::size_t i, std::size_t j, std::size_t k) {
      return B[j].contains(k) ? fmt::format("dot (row_of ({}{}) {}) {}", name,
                                            theory_.arguments(x_), i, row_for.at({j, k}))
                              : "0";
    };
    Texts equations;
    for (const std::vector<std::size_t>& triple : choices_of(3, B.size())) {
      const auto [i, j, k] = std::tuple(triple[0], triple[1], triple[2]);
      equations.push_back(
          fmt::format("{} - {} + {} = 0", nested(i, j, k), nested(j, i, k), nested(k, i, j)));
    }
    Assertion result = on_gradients(name + " satisfies the Jacobi identity", entries, rows,
                                    equations, "cbv [" + name + "]. ");
    result.name += "_jacobi";
    return result;
  }

  // Gradients.

  /// That the functions have gradients, with these names, for which the equations hold.
  Assertion on_gradients(const std::string& meaning, const exvector& functions, const Texts& rows,
                         const Texts& equations, std::string unfolding = {}) {
    const Hypotheses hypotheses = Hypotheses::of(functions, theory_);
    std::string conclusion =
        rows.empty() ? "" : fmt::format("exists {},\n  ", fmt::join(rows, " "));
    std::string tactics;
    for (std::size_t k = 0; k < rows.size(); ++k)
      tactics += fmt::format("eexists {}. ", list_of(Texts(x_.size(), "_")));
    for (std::size_t k = 0; k < rows.size(); ++k) {
      conclusion += gradient_is(functions[k], rows[k], theory_) + " /\\\n  ";
      tactics += fmt::format("\n  split. {{ cbv [{} entry nth]; one_by_one; by_rules. }}",
                             theory_.word("gradient"));
      unfolding += fmt::format("cbv [{}]. ", name_of_call(functions[k]));
    }
    return universal(meaning, hypotheses,
                     conclusion + fmt::format("{}", fmt::join(equations, " /\\\n  ")),
                     fmt::format("{}\n  {}unfold_matrices. cbv [INR pred]. {}", tactics, unfolding,
                                 lemmas_.closing(hypotheses.non_zero)));
  }

  exvector listed_functions() {
    exvector functions;
    for (const ex& formula : claim_.formulas) {
      functions.push_back(
          function_of_x(fmt::format("F{}_{}", number_, functions.size() + 1), formula));
    }
    if (functions.size() > std::min(x_.size(), largest_determinant))
      throw LeftOut("it has too many functions for a minor of their gradients");
    return functions;
  }

  Assertion dependence() {
    const exvector functions = listed_functions();
    Texts rows;
    for (const ex& F : functions) rows.push_back(theory_.fresh("d" + name_of_call(F)));
    Texts equations;
    for (const std::vector<std::size_t>& columns : choices_of(functions.size(), x_.size()))
      equations.push_back(minor_of(rows, columns) + " = 0");
    return on_gradients("every largest minor of the gradients vanishes", functions, rows,
                        equations);
  }

  Assertion independence() {
    const exvector functions = listed_functions();
    std::vector<exvector> gradients;
    for (const ex& formula : claim_.formulas)
      gradients.push_back(gradient_of(formula, theory_.system()));
    const NumberField numbers;
    SparseMatrix values(functions.size());
    std::vector<std::size_t> columns;
    // A column is kept if it raises the rank.
    const auto minor = [&] {
      SparseMatrix matrix(values.size());
      for (std::size_t k = 0; k < values.size(); ++k) {
        for (std::size_t j = 0; j < columns.size(); ++j) matrix[k][j] = values[k].at(columns[j]);
      }
      return eliminated(matrix, columns.size(), numbers,
                        [&](const ex& value) { return Number(value, most_bits_in_a_minor); });
    };
    const auto has_full_rank = [&](SamplePoint& point) {
      columns.clear();
      for (std::size_t j = 0; j < x_.size(); ++j) {
        for (std::size_t k = 0; k < values.size(); ++k) values[k][j] = point.value(gradients[k][j]);
        columns.push_back(j);
        if (minor().rank() < columns.size()) columns.pop_back();
      }
      return columns.size() == functions.size();
    };
    SamplePoint point = SamplePoint::satisfying(Hypotheses::of(functions, theory_), theory_,
                                                lemmas_, has_full_rank);
    std::vector<Fact> facts;
    Texts rows;
    for (std::size_t k = 0; k < functions.size(); ++k) {
      exvector row;
      for (const auto& item : values[k]) row.push_back(item.second);
      rows.push_back(list_of(texts_of(row, theory_)));
      facts.push_back({gradient_is(functions[k], rows[k], theory_),
                       differentiating(theory_) + "; " + point.equations({functions[k]}) + "."});
    }
    facts.push_back(
        {minor_of(rows, columns) + " <> 0", point.non_zero(minor().determinant().value())});
    return assertion("the gradients are independent at this point", point.with(facts), {}, true);
  }

  static constexpr long most_bits_in_a_minor = 40'000;

  const Decision& decision_;
  Claim claim_;
  std::string number_;
  bool holds_;
  Theory& theory_;
  Lemmas& lemmas_;
  exvector x_;
  exvector y_;
  ex h_;
  Derivatives derivatives_;
};

}  // namespace

Assertions derivatives_of_the_system(Theory& theory, Lemmas& lemmas) {
  const exvector& x = theory.point(0);
  const exvector& y = theory.point(1);
  const ex& h = theory.h();
  const Hypotheses given{.non_zero = theory.constant_divisors()};
  Assertions assertions;
  if (theory.system().hamiltonian) {
    exvector gradient;
    for (std::size_t i = 0; i < x.size(); ++i) gradient.push_back(theory.H_gradient(i, x));
    const std::string is = gradient_is(theory.H(x), list_of(texts_of(gradient, theory)), theory);
    std::string tactics = fmt::format("{} cbv [{} entry nth]; one_by_one.",
                                      given.introduction(theory), theory.word("gradient"));
    for (std::size_t i = 0; i < x.size(); ++i)
      tactics +=
          fmt::format("\n  {{ differentiate. {}. {} }}", theory.unfolding(), lemmas.closing());
    assertions.push_back({"gradient_of_H",
                          "The gradient above is that of H.",
                          {given.implying(is, theory), tactics},
                          given});
  }

  exvector change;
  std::string moved_x;
  std::string moved_y;
  for (std::size_t i = 0; i < x.size(); ++i) {
    change.push_back(GiNaC::symbol(theory.fresh("d" + theory.text(x[i]))));
    moved_x += fmt::format(" ({} + {})", theory.text(x[i]), theory.text(change[i]));
    moved_y += fmt::format(" ({} + {})", theory.text(y[i]), theory.text(change[i]));
  }
  Texts in_x;
  Texts in_y;
  for (std::size_t i = 0; i < x.size(); ++i) {
    const ex G = theory.G(i, h, x, y);
    const std::string head = theory.function_of(G).name + theory.arguments({h});
    in_y.push_back(head + theory.arguments(x) + moved_y + " - " + theory.text(G));
    in_x.push_back(theory.text(G) + " - " + head + moved_x + theory.arguments(y));
  }
  const std::string others = theory.arguments(joined(y, change));
  const std::string changes = list_of(texts_of(change, theory));
  assertions.push_back(
      {"differentiated_step",
       "G is affine in each point, with dG/dx' = M(h, x) and dG/dx = -M(-h, x').",
       {given.implying(
            fmt::format("forall{} : R,\n  {}\n    = times ({}) {} /\\\n  {}\n    = times ({}) {}",
                        others, list_of(in_y), theory.matrix(h, x), changes, list_of(in_x),
                        theory.matrix(-h, y), changes),
            theory),
        fmt::format("{} intros{}. {}. unfold_matrices. {}", given.introduction(theory), others,
                    theory.unfolding(), lemmas.closing())},
       given});
  return assertions;
}

Assertions assertions_for(const Decision& decision, int number, Theory& theory, Lemmas& lemmas) {
  return ClaimWriter(decision, number, theory, lemmas).run();
}

}  // namespace kahan::coq
