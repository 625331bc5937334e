#include "codegen/coq_point.hpp"

#include <algorithm>
#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <ginac/numeric.h>
#include <ginac/operators.h>

#include "algebra/elimination.hpp"
#include "algebra/modular/prime_field.hpp"
#include "algebra/pole.hpp"
#include "method/lazy_orbit.hpp"
#include "system/vocabulary.hpp"

namespace kahan::coq {

namespace {

/// Coq's integers are lists of bits.
constexpr long most_bits_at_a_point = 4'000;
constexpr long attempts_at_a_point = 60;

}  // namespace

SamplePoint SamplePoint::satisfying(Hypotheses hypotheses, const Theory& theory, Lemmas& lemmas,
                                    const Test& test, const Coordinates& suggested) {
  hypotheses.add({.non_zero = theory.constant_divisors()}, theory);
  for (std::size_t level = 0; level < hypotheses.steps; ++level) {
    if (theory.dimension() <= largest_determinant)
      hypotheses.add({.non_zero = {theory.D(theory.h(), theory.point(level))}}, theory);
  }
  Random random(1);
  std::string failure = "no small point was found at which to show it";
  for (long attempt = 0; attempt < attempts_at_a_point; ++attempt) {
    Values<Number> values;
    for (const ex& symbol : free_symbols(theory.system())) {
      ex value = random.between(1, 3 + attempt / 2) * (random.between(0, 2) == 0 ? -1 : 1);
      for (const auto& [name, coordinate] : suggested) {
        if (attempt == 0 && name == name_of(symbol)) value = coordinate;
      }
      values.emplace(symbol, Number(value, most_bits_at_a_point));
    }
    try {
      SamplePoint point(hypotheses, theory, lemmas, std::move(values));
      const auto vanishes_here = [&](const ex& atom) { return point.value(atom).is_zero(); };
      if (std::ranges::none_of(hypotheses.non_zero, vanishes_here) && test(point)) return point;
    } catch (const Pole&) {
      continue;
    } catch (const LimitError&) {
      failure = "the numbers on its orbit are too long for Coq";
    }
  }
  throw LeftOut(failure);
}

SamplePoint::SamplePoint(Hypotheses hypotheses, const Theory& theory, Lemmas& lemmas,
                         Values<Number> values)
    : hypotheses_(std::move(hypotheses)),
      theory_(&theory),
      lemmas_(&lemmas),
      numbers_(most_bits_at_a_point),
      values_(std::move(values)) {
  LazyOrbit<NumberField> start(theory.system(), numbers_, values_);
  LazyOrbit<NumberField>* orbit = &start;
  for (std::size_t level = 0; level < hypotheses_.steps; ++level) {
    if (hypotheses_.jacobians.contains(level))
      values_.emplace(theory.J(level), orbit->value(vocabulary::J()));
    orbit = &orbit->next();
    for (std::size_t i = 0; i < theory.dimension(); ++i)
      values_.emplace(theory.point(level + 1)[i], orbit->value(theory.point(0)[i]));
  }
}

Number SamplePoint::number(const ex& formula) {
  return evaluate(formula, numbers_, [&](const ex& leaf) {
    if (!is_call(leaf)) return values_.at(leaf);
    if (!theory_->has_role(leaf, Role::determinant)) return number(theory_->unfolded(leaf));
    const exvector arguments = arguments_of(leaf);
    return eliminated_with(theory_->M(arguments[0], {arguments.begin() + 1, arguments.end()}), {})
        .determinant();
  });
}

Elimination<NumberField> SamplePoint::eliminated_with(SparseMatrix matrix, const exvector& right) {
  for (std::size_t i = 0; i < right.size(); ++i) matrix[i].emplace(matrix.size(), right[i]);
  return eliminated(matrix, matrix.size(), numbers_, [&](const ex& a) { return number(a); });
}

/// M(x; h)⁻¹·M(x′; −h).
std::string SamplePoint::jacobian_matrix(std::size_t level) {
  const Theory& theory = *theory_;
  const SparseMatrix M = theory.M(theory.h(), theory.point(level));
  const SparseMatrix N = theory.M(-theory.h(), theory.point(level + 1));
  SparseMatrix quotient(M.size());
  for (std::size_t j = 0; j < M.size(); ++j) {
    exvector column;
    for (const SparseRow& row : N) column.push_back(entry(row, j));
    const std::vector<Number> solution = eliminated_with(M, column).solution();
    for (std::size_t i = 0; i < M.size(); ++i) quotient[i][j] = solution[i].value();
  }
  return theory.text(quotient);
}

std::string SamplePoint::evaluation() {
  if (theory_->dimension() > largest_determinant) return "numbers";
  return fmt::format("matrices_of_numbers; {}; numbers",
                     lemmas_->expansion_of(theory_->M(theory_->h(), theory_->point(0))));
}

/// `field` sees for itself that a rational divisor is not zero. Any other is shown its inverse.
std::string SamplePoint::arithmetic(const exvector& formulas) {
  const Theory& theory = *theory_;
  const Texts names = lemmas_->roots();
  const std::string roots = names.empty() ? "" : fmt::format(" [{}]", fmt::join(names, " "));
  const auto is_irrational = [&](const ex& divisor) {
    return !value(divisor).info(GiNaC::info_flags::rational);
  };
  Texts ways{"lra"};
  Hypotheses divisors = Hypotheses::of(formulas, theory);
  divisors.add({.non_zero = theory.constant_divisors()}, theory);
  for (const ex& divisor : divisors.non_zero) {
    if (std::ranges::any_of(theory.divisors_in(divisor), is_irrational))
      throw LeftOut("it has square roots in a denominator within a denominator");
    if (is_irrational(divisor))
      ways.push_back(
          fmt::format("apply (non_zero_multiple ({})); intro _zero; field_simplify{} in _zero; lra",
                      theory.text(value(1 / divisor)), roots));
  }
  return fmt::format("field{}; one_by_one; first [{}]", roots, fmt::join(ways, " | "));
}

std::string SamplePoint::equations(const exvector& formulas) {
  return fmt::format("{}; one_by_one; difference; {}", evaluation(), arithmetic(formulas));
}

std::string SamplePoint::non_zero(const ex& formula) {
  return fmt::format("apply (invertible ({})); {}; {}.", theory_->text(value(1 / formula)),
                     evaluation(), arithmetic({formula}));
}

Fact SamplePoint::with(const std::vector<Fact>& facts) {
  const Theory& theory = *theory_;
  Fact whole{"", "intros"};
  if (!theory.parameters().empty()) {
    Texts fields;
    for (const ex& parameter : theory.parameters())
      fields.push_back(theory.text(parameter) + " := " + theory.text(value(parameter)));
    fields[0] = "let " + theory.word("given") + " := {| " + fields[0];
    whole.proposition = in_lines(fields, ";") + " |} in\n";
    whole.tactics += " " + theory.word("given");
  }
  Texts bindings;
  for (const ex& variable : hypotheses_.variables(theory))
    bindings.push_back(
        fmt::format("let {} := {} in", theory.text(variable), theory.text(value(variable))));
  whole.proposition += in_lines(bindings, "") + "\n";
  whole.tactics += theory.arguments(hypotheses_.variables(theory)) + ".";

  Texts propositions = hypotheses_.propositions(theory);
  Texts proofs(hypotheses_.steps, equations() + ".");
  for (const std::size_t level : hypotheses_.jacobians) {
    proofs.push_back(
        fmt::format("exists {}. split; [reflexivity|]. {}.", jacobian_matrix(level), equations()));
  }
  for (const ex& atom : hypotheses_.non_zero) proofs.push_back(non_zero(atom));
  for (const Fact& fact : facts) {
    propositions.push_back(fact.proposition);
    proofs.push_back(fact.tactics);
  }
  whole.proposition += in_lines(propositions, " /\\");
  for (std::size_t i = 0; i + 1 < proofs.size(); ++i)
    whole.tactics +=
        fmt::format("\n  apply first_and_then. {{ {} }} intros _known{}.", proofs[i], i);
  whole.tactics += "\n  " + proofs.at(proofs.size() - 1);
  return whole;
}

}  // namespace kahan::coq
