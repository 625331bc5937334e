#include "proof/reduction.hpp"

#include <algorithm>
#include <tuple>
#include <utility>

#include <ginac/symbol.h>

#include "algebra/evaluate.hpp"
#include "method/expansion.hpp"
#include "method/polarisation.hpp"

namespace kahan {

namespace {

std::vector<Symbols> levels_of(const System& system, std::size_t steps) {
  std::vector<Symbols> levels{system.variables};
  while (levels.size() <= steps) levels.push_back(levels.back().copies("'"));
  return levels;
}

/// The latest level comes first, so that it leads in the kernel's divisions.
Ring ring_for(const System& system, Engine engine, const std::vector<Symbols>& levels) {
  Generators generators = system.generators();
  for (std::size_t level = 1; level < levels.size(); ++level) {
    generators.variables.insert(generators.variables.begin(), levels[level].begin(),
                                levels[level].end());
  }
  return {engine, generators};
}

using Powers = std::vector<std::pair<Polynomial, long>>;

/// A rational function as a rational number times powers of distinct monic polynomials.
struct Factored {
  GiNaC::numeric unit = 1;
  Powers powers;

  void multiply(const Polynomial& polynomial, long exponent) {
    if (polynomial.is_zero()) throw Pole();
    unit *= polynomial.leading_coefficient().power(exponent);
    // Dividing by the factors that are known already is far cheaper than factoring.
    Polynomial rest = polynomial.monic();
    for (auto& [known, power] : powers) {
      for (; const auto quotient = rest.divided_by(known); power += exponent) rest = *quotient;
    }
    for (const auto& [factor, multiplicity] : rest.factors()) {
      for (long i = 0; i < multiplicity; ++i) rest = rest / factor;
      powers.emplace_back(factor, multiplicity * exponent);
    }
    if (!rest.is_one()) powers.emplace_back(rest, exponent);
  }

  void multiply(const Fraction& fraction, long exponent) {
    multiply(fraction.numerator(), exponent);
    multiply(fraction.denominator(), -exponent);
  }

  [[nodiscard]] bool is_one() const {
    return unit == 1 &&
           std::ranges::all_of(powers, [](const auto& power) { return power.second == 0; });
  }

  [[nodiscard]] ex to_ex() const {
    exvector parts{unit};
    for (const auto& [factor, exponent] : powers)
      parts.push_back(GiNaC::pow(factor.to_ex(), exponent));
    return product(parts);
  }
};

/// Whether the factors are so much smaller than their product that it pays to treat them apart.
bool has_small_factors(const Factored& F) {
  long above = 0;
  long below = 0;
  long largest = 0;
  for (const auto& [factor, exponent] : F.powers) {
    (exponent > 0 ? above : below) += std::abs(exponent) * factor.degree();
    largest = std::max(largest, factor.degree());
  }
  return std::max(above, below) >= std::max(2 * largest, 4L);
}

}  // namespace

Reduction::Reduction(const System& system, Engine engine, std::size_t steps, Transcript& transcript)
    : system_(system),
      transcript_(transcript),
      levels_(levels_of(system, steps)),
      ring_(ring_for(system, engine, levels_)) {}

std::size_t Reduction::first_place(std::size_t level) const {
  return (levels_.size() - 1 - level) * system_.dimension();
}

ex Reduction::at_level(const ex& formula, std::size_t level) const {
  if (level == 0) return formula;
  exmap shift;
  for (std::size_t from = 0; from + level < levels_.size(); ++from)
    shift.merge(levels_[from].to(levels_[from + level].list()));
  return substitute(formula, shift);
}

Fraction Reduction::determinant_at(std::size_t level, int sign) {
  if (!determinant_)
    determinant_ = kahan_determinant(system_, Ring(ring_.engine(), system_.generators())).to_ex();
  return to_fraction(
      at_level(substitute(*determinant_, {{system_.step.symbol, sign * system_.step.value}}),
               level),
      ring_);
}

Fraction Reduction::value(const ex& formula, std::size_t level) {
  return evaluate(formula, FractionField(ring_), [&](const ex& leaf) {
    if (const auto i = system_.variables.find(leaf))
      return Fraction(ring_.generator(first_place(level) + *i));
    if (vocabulary::is_next(leaf)) return value(leaf.op(0), level + 1);
    if (leaf.is_equal(vocabulary::D())) return determinant_at(level, 1);
    if (leaf.is_equal(vocabulary::J()))
      return determinant_at(level + 1, -1) / determinant_at(level, 1);
    if (leaf.is_equal(vocabulary::Htilde()))
      return to_fraction(at_level(two_point_energy(system_, levels_.at(1)), level), ring_);
    return Fraction(ring_.generator(leaf));
  });
}

const std::vector<Reduction::Pivot>& Reduction::pivots(std::size_t level) {
  if (pivots_.contains(level)) return pivots_.at(level);
  std::vector<Relation> relations;
  const exvector equations = step_equations(system_, levels_.at(1));
  for (std::size_t i = 0; i < equations.size(); ++i) {
    const Fraction G = to_fraction(at_level(equations[i], level - 1), ring_);
    relations.push_back({G.numerator(), transcript_.new_label()});
    transcript_.line("lemma ", relations.back().label, ": ", G.numerator(), " = 0");
    transcript_.line("  step ", name_of(levels_[level - 1][i]), ": ", G.denominator());
  }
  std::vector<Pivot> triangular;
  while (!relations.empty()) {
    triangular.push_back(take_simplest(relations, level));
    for (Relation& relation : relations) relation = eliminated(relation, triangular.back(), level);
  }
  return pivots_.emplace(level, std::move(triangular)).first->second;
}

Reduction::Pivot Reduction::take_simplest(std::vector<Relation>& relations,
                                          std::size_t level) const {
  // A pivot's coefficient is raised to the degree of the claim, so its size matters most.
  using Cost = std::tuple<std::size_t, long, std::size_t, std::size_t, std::size_t>;
  std::optional<Cost> best;
  for (std::size_t i = 0; i < relations.size(); ++i) {
    const Polynomial& relation = relations[i].polynomial;
    for (std::size_t place = first_place(level); place < first_place(level - 1); ++place) {
      const Polynomial coefficient = relation.coefficient(place, 1);
      if (coefficient.is_zero()) continue;
      const Cost cost{coefficient.term_count(), coefficient.degree(), relation.term_count(), i,
                      place};
      best = std::min(best.value_or(cost), cost);
    }
  }
  const auto [terms, degree, length, i, place] = best.value();
  Pivot pivot{relations[i], place, relations[i].polynomial.coefficient(place, 1), {}};
  for (const auto& factor : pivot.coefficient.factors()) pivot.factors.push_back(factor.first);
  relations.erase(relations.begin() + static_cast<long>(i));
  return pivot;
}

Reduction::Relation Reduction::eliminated(const Relation& relation, const Pivot& pivot,
                                          std::size_t level) {
  const Polynomial multiple = relation.polynomial.coefficient(pivot.place, 1);
  if (multiple.is_zero()) return relation;
  const Polynomial combined =
      pivot.coefficient * relation.polynomial - multiple * pivot.relation.polynomial;
  Polynomial content = ring_.zero();
  Polynomial rest = combined;
  for (std::size_t place = first_place(level); place < first_place(level - 1); ++place) {
    content = gcd(content, rest.coefficient(place, 1));
    rest = rest.coefficient(place, 0);
  }
  content = gcd(content, rest);
  Relation result{combined / content, transcript_.new_label()};
  transcript_.line("lemma ", result.label, ": ", result.polynomial, " = 0");
  transcript_.line("  times: ", content);
  transcript_.line("  plus ", relation.label, ": ", pivot.coefficient);
  transcript_.line("  plus ", pivot.relation.label, ": -", multiple);
  return result;
}

Reduction::Stage Reduction::divide(const Polynomial& dividend, const Pivot& pivot,
                                   const Polynomials& candidates) const {
  const Polynomial& relation = pivot.relation.polynomial;
  if (const auto exact = dividend.divided_by(relation))
    return {&pivot, 0, dividend, *exact, ring_.one(), ring_.zero()};
  // With the relation c·y − r, this is Horner's scheme for the value at y = r/c.
  const Polynomials a = dividend.coefficients(pivot.place);
  const Polynomial r = -relation.coefficient(pivot.place, 0);
  const Polynomial cy = pivot.coefficient * ring_.generator(pivot.place);
  Stage stage{&pivot, std::ssize(a) - 1, dividend, ring_.zero(), ring_.one(), a.back()};
  Polynomial power = ring_.one();
  for (std::size_t j = a.size() - 1; j-- > 0;) {
    if (transcript_.recording()) stage.quotient = stage.quotient * cy + stage.remainder;
    power = power * pivot.coefficient;
    stage.remainder = sum_of_products(ring_, {{stage.remainder, r}, {a[j], power}});
  }
  for (const Polynomial& factor : candidates) {
    while (const auto quotient =
               stage.remainder.is_zero() ? std::nullopt : stage.remainder.divided_by(factor)) {
      stage.remainder = *quotient;
      stage.removed = stage.removed * factor;
    }
  }
  return stage;
}

std::vector<Reduction::Stage> Reduction::reduce(Polynomial polynomial) {
  std::vector<Stage> stages;
  Polynomials candidates;
  for (std::size_t level = levels_.size() - 1; level > 0; --level) {
    if (polynomial.degree_in(first_place(level), first_place(level - 1)) == 0) continue;
    for (const Pivot& pivot : pivots(level)) {
      if (polynomial.degree_in(pivot.place) == 0) continue;
      for (const Polynomial& factor : pivot.factors) {
        if (std::ranges::find(candidates, factor) == candidates.end()) candidates.push_back(factor);
      }
      stages.push_back(divide(polynomial, pivot, candidates));
      polynomial = stages.back().remainder;
    }
  }
  return stages;
}

/// Each dividend vanishes because its remainder does. Returns the label for the first.
std::string Reduction::record(const std::vector<Stage>& stages) {
  std::string label;
  for (auto stage = stages.rbegin(); stage != stages.rend(); ++stage) {
    const std::string of_remainder = std::exchange(label, transcript_.new_label());
    transcript_.line("lemma ", label, ": ", stage->dividend, " = 0");
    if (stage->power > 0)
      transcript_.line("  times: ", stage->pivot->coefficient, "^", std::to_string(stage->power));
    transcript_.line("  plus ", stage->pivot->relation.label, ": ", stage->quotient);
    if (!of_remainder.empty()) transcript_.line("  plus ", of_remainder, ": ", stage->removed);
  }
  return label;
}

bool Reduction::prove(const Goal& goal, const std::string& label) {
  const Fraction left = value(goal.left, 0);
  const Fraction right = value(goal.right, 0);
  const Polynomial difference =
      left.numerator() * right.denominator() - right.numerator() * left.denominator();
  const std::vector<Stage> stages = reduce(difference);
  if (!(stages.empty() ? difference : stages.back().remainder).is_zero()) return false;
  const std::string of_difference = record(stages);
  transcript_.line("lemma ", label, ": ", goal);
  if (stages.empty()) return true;
  transcript_.line("  form: ", left.numerator(), "/", left.denominator(), " = ", right.numerator(),
                   "/", right.denominator());
  transcript_.line("  times: ", left.denominator(), "*", right.denominator());
  transcript_.line("  plus ", of_difference, ": 1");
  return true;
}

/// The formula as a function of x alone.
Fraction Reduction::pulled_back(const ex& formula) {
  const Fraction fraction = value(formula, 0);
  Polynomial top = ring_.one();
  Polynomial bottom = fraction.denominator();
  const std::vector<Stage> stages = reduce(fraction.numerator());
  for (const Stage& stage : stages) {
    top = top * stage.removed;
    bottom = bottom * pow(stage.pivot->coefficient, stage.power);
  }
  const Fraction scale(top, bottom);
  return scale * Fraction(stages.empty() ? fraction.numerator() : stages.back().remainder);
}

bool Reduction::prove_by_cofactors(const ex& F, bool is_density, const std::string& label) {
  if (steps_in(F) > 0 || F.is_zero()) return false;
  Factored whole;
  exvector parts = factors(F);
  std::ranges::sort(parts, {}, [](const ex& part) { return plain(part, Roots::as_powers); });
  for (const ex& part : parts) {
    const bool is_power =
        GiNaC::is_a<GiNaC::power>(part) && part.op(1).info(GiNaC::info_flags::integer);
    const Fraction base = value(is_power ? part.op(0) : part, 0);
    if (base.is_zero()) return false;
    whole.multiply(base, is_power ? GiNaC::ex_to<GiNaC::numeric>(part.op(1)).to_long() : 1);
  }
  if (!has_small_factors(whole)) return false;

  Factored ratio =
      whole;  // will be F(Φ)·J/F; it starts from F's factors, which are likely to recur
  ratio.unit = 1;
  for (auto& power : ratio.powers) power.second = -power.second;
  exvector form{whole.unit};
  const auto pull_back = [&](const ex& formula, long exponent) {
    const Fraction image = pulled_back(formula);
    ratio.multiply(image, exponent);
    if (!transcript_.recording()) return;
    Factored shown = ratio;
    shown.unit = 1;
    for (auto& power : shown.powers) power.second = 0;
    shown.multiply(image, 1);
    const std::string own = transcript_.new_label();
    if (!prove({formula, shown.to_ex()}, own))
      throw std::logic_error("a cofactor relation does not hold");
    form.push_back(GiNaC::pow(GiNaC::symbol("#" + own), exponent));
  };
  for (const auto& [factor, exponent] : whole.powers) {
    if (exponent != 0) pull_back(vocabulary::next(factor.to_ex()), exponent);
  }
  if (is_density) pull_back(vocabulary::J(), 1);
  if (!ratio.is_one()) return false;
  transcript_.line("lemma ", label, ": ",
                   Goal{vocabulary::next(F) * (is_density ? vocabulary::J() : 1), F});
  transcript_.line("  form: ", Goal{product(form), whole.to_ex()});
  return true;
}

}  // namespace kahan
