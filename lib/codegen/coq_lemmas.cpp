#include "codegen/coq_lemmas.hpp"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <ginac/operators.h>
#include <ginac/power.h>
#include <ginac/symbol.h>

#include "algebra/fraction.hpp"

namespace kahan::coq {

namespace {

/// Coq reads some hundreds of terms in a second, and does so wherever a factor is written out.
constexpr std::size_t most_terms_in_a_factor = 1'500;

/// An atom is only ever replaced by atoms of a lower rank. The variables come last on their level,
/// since the calls hold them.
std::pair<std::size_t, int> rank_of(const ex& atom, const Theory& theory) {
  const std::set<std::size_t> levels = theory.levels_in(atom);
  const std::size_t reach = levels.empty() ? 0 : *levels.rbegin() + 1;
  if (!is_call(atom)) return {reach, levels.size() == 2 ? 3 : 0};
  return {reach, theory.has_role(atom, Role::factor) ? 1 : 2};
}

std::size_t first_level_of(const ex& atom, const Theory& theory) {
  const std::set<std::size_t> levels = theory.levels_in(atom);
  return levels.empty() ? 0 : *levels.begin();
}

GiNaC::numeric common_denominator_of(const Polynomial& polynomial) {
  GiNaC::numeric multiple = 1;
  polynomial.for_each_term(
      [&](const Term& term) { multiple = GiNaC::lcm(multiple, term.coefficient().denom()); });
  return multiple;
}

}  // namespace

std::string subtracting(const exvector& multipliers, const std::string& step,
                        const Theory& theory) {
  Texts names;
  std::string tactics;
  for (const ex& multiplier : multipliers) {
    names.push_back(fmt::format("{}_{}", step, names.size() + 1));
    if (!multiplier.is_zero())
      tactics +=
          fmt::format("\n  apply (subtract{} _ {}).", theory.arguments({multiplier}), names.back());
  }
  return fmt::format(
      fmt::runtime(names.size() == 1 ? "pose proof {} as {}.{}" : "pose proof {} as ({}).{}"), step,
      fmt::join(names, " & "), tactics);
}

Lemmas::Lemmas(Theory& theory)
    : theory_(&theory), ring_(theory.system().generators()), base_(ring_) {
  for (const Radicand radicand : theory.system().radicands) {
    if (radicand < 0) continue;
    written_ += fmt::format(
        "Lemma _root{0} : sqrt {0} * sqrt {0} = {0}.\nProof. apply sqrt_sqrt. lra. Qed.\n",
        radicand);
  }
}

void Lemmas::allow(std::uint64_t work, Route route) {
  budget_ = Budget(work);
  route_ = route;
}

Texts Lemmas::roots() const {
  Texts names;
  for (const Radicand radicand : theory_->system().radicands) {
    if (radicand > 0) names.push_back("_root" + std::to_string(radicand));
  }
  return names;
}

// Goals.

Proof Lemmas::prove(const exvector& differences) {
  const Theory& theory = *theory_;
  // The proposition on H̃ and that on the measure settle many claims with nothing expanded.
  std::set<std::string> names;
  exvector open;
  for (const ex& difference : differences) open.push_back(theory.opened(difference, names));
  const std::string opening = names.empty() ? "" : fmt::format("cbv [{}]. ", fmt::join(names, " "));
  const auto cancels = [&](const ex& flat) { return in_atoms(flat).is_zero(); };
  const auto holds_words = [&](const ex& formula) {
    return std::ranges::any_of(theory.atoms_in(formula), [&](const ex& atom) {
      return theory.has_role(atom, Role::energy) || theory.has_role(atom, Role::determinant) ||
             (!is_call(atom) && theory.levels_in(atom).size() == 2);
    });
  };
  if (std::ranges::any_of(open, holds_words)) {
    const Rewriting known = rewritten(open, false);
    if (std::ranges::all_of(known.flat, cancels))
      return {opening + tactics_of(known) + field_with({}), known.needs};
  }
  for (const bool as_limits : {true, false}) {
    if (const std::optional<Proof> proof = by_combination(differences, as_limits))
      return {opening + proof->tactics, proof->needs};
  }

  // A function of one point is factored as a whole; any other is unfolded.
  const auto is_of_one_point = [&](const ex& atom) {
    return !theory.has_role(atom, Role::formula) || theory.levels_in(atom).size() == 1;
  };
  const bool stays_closed = std::ranges::all_of(differences, [&](const ex& difference) {
    return std::ranges::all_of(theory.atoms_in(difference), is_of_one_point);
  });
  const Rewriting rest = rewritten(stays_closed ? differences : open, true);
  return {(stays_closed ? "" : opening) + tactics_of(rest) + field_with(factors_to_expand(rest)),
          rest.needs};
}

/// For formulas that should vanish. On the route by two-point forms they may not, since a
/// determinant stays unexpanded.
exvector Lemmas::factors_to_expand(const Rewriting& rewriting) {
  exvector atoms;
  for (const ex& flat : rewriting.flat) {
    const Polynomial numerator = in_atoms(flat).numerator();
    if (!expanded(numerator).is_zero()) throw LimitError("the formulas do not cancel");
    atoms = joined(atoms, theory_->atoms_in(theory_->restored(numerator.to_ex())));
  }
  return atoms;
}

/// A linear integral or a linear symmetry is a sum of constant multiples of the step's equations,
/// in any dimension. The constants are the coefficients of x′ at the origin, or their limits as h →
/// 0.
std::optional<Proof> Lemmas::by_combination(const exvector& differences, bool as_limits) {
  Theory& theory = *theory_;
  const exvector& x = theory.point(0);
  const exvector& y = theory.point(1);
  exmap origin;
  for (const ex& coordinate : joined(x, y)) origin.emplace(coordinate, 0);
  if (as_limits && theory.system().step.is_symbolic()) origin.emplace(theory.h(), 0);
  const auto is_plain = [&](const ex& atom) {
    const std::set<std::size_t> levels = theory.levels_in(atom);
    return levels.empty() || (!is_call(atom) && levels.size() == 1 && *levels.begin() <= 1);
  };
  const auto is_given = [&](const ex& divisor) {
    return std::ranges::any_of(theory.constant_divisors(),
                               [&](const ex& given) { return given.is_equal(divisor); });
  };
  std::set<std::string> names;
  std::string tactics = "one_by_one.";
  for (const ex& difference : differences) {
    const ex goal = theory.opened(difference, names);
    if (!std::ranges::all_of(theory.atoms_in(goal), is_plain) ||
        !std::ranges::all_of(theory.divisors_in(goal), is_given) ||
        std::ranges::any_of(theory.divisors_in(goal),
                            [&](const ex& divisor) { return origin.contains(divisor); }))
      return std::nullopt;
    exvector multipliers;
    ex rest = goal;
    for (std::size_t i = 0; i < y.size(); ++i) {
      const ex slope = theory.flattened(goal).diff(GiNaC::ex_to<GiNaC::symbol>(y[i]));
      multipliers.push_back(theory.restored(substitute(slope, origin)));
      rest -= multipliers[i] * theory.opened(theory.G(i, theory.h(), x, y), names);
    }
    if (!vanishes(without_calls(rest))) return std::nullopt;
    tactics +=
        fmt::format("\n  {{ difference. {}\n  {}. {} }}",
                    subtracting(multipliers, "_step0", theory), theory.unfolding(), closing());
  }
  return Proof{tactics, {.steps = 1}};
}

std::string Lemmas::closing(const exvector& formulas) {
  exvector atoms = theory_->constant_divisors();
  for (const ex& formula : formulas) atoms = joined(atoms, theory_->atoms_in(formula));
  const Rewriting rewriting = rewritten({}, true, atoms);
  return tactics_of(rewriting) + field_with(joined(atoms, rewriting.factors));
}

// Rewriting.

Lemmas::Rewriting Lemmas::rewritten(const exvector& formulas, bool expands, const exvector& also) {
  const Theory& theory = *theory_;
  Rewriting rewriting;
  exvector pending = also;
  for (const ex& formula : formulas) {
    rewriting.flat.push_back(theory.flattened(formula));
    pending = joined(pending, theory.atoms_in(formula));
  }
  while (!(pending = theory.in_order(pending)).empty()) {
    const auto highest = std::ranges::max_element(
        pending, {}, [&](const ex& atom) { return rank_of(atom, theory); });
    const ex atom = *highest;
    pending.erase(highest);
    // Lemmas are about the first step. An image, and H̃ at an image, start one level earlier.
    std::size_t level = first_level_of(atom, theory);
    const bool is_image = rank_of(atom, theory).second <= 1 || theory.has_role(atom, Role::energy);
    if (is_image && level > 0) --level;
    const ex first = theory.shifted(atom, -static_cast<long>(level));
    std::optional<Lemma> lemma = known_lemma(first);
    if (!lemma && expands) lemma = factor_lemma(first);
    if (!lemma) continue;
    rewrite(rewriting, atom, *lemma, level);
    pending =
        joined(pending, theory.atoms_in(theory.shifted(lemma->value, static_cast<long>(level))));
    // The factors of a divisor are not zero, since it is not.
    if (expands) {
      for (const ex& divisor : lemma->needs.later(level, theory).non_zero) {
        if (!divisor.is_equal(atom)) pending.push_back(divisor);
      }
    }
  }
  return rewriting;
}

void Lemmas::rewrite(Rewriting& rewriting, const ex& atom, const Lemma& lemma,
                     std::size_t level) const {
  const Theory& theory = *theory_;
  const Hypotheses needs = lemma.needs.later(level, theory);
  const ex value = theory.shifted(lemma.value, static_cast<long>(level));
  rewriting.flat = substitute(rewriting.flat, {{theory.flattened(atom), theory.flattened(value)}});
  rewriting.facts.push_back(lemma.name + theory.arguments(needs.variables(theory, level)));
  rewriting.needs.add(needs, theory);
  rewriting.factors = joined(rewriting.factors, theory.atoms_in(value));
}

std::optional<Lemmas::Lemma> Lemmas::known_lemma(const ex& atom) {
  const Theory& theory = *theory_;
  const bool is_opposite = atom.is_equal(theory.D(-theory.h(), theory.point(0)));
  if (is_opposite && route_ == Route::by_two_point_forms) return std::nullopt;
  if (route_ == Route::by_a_coordinate && atom.is_equal(theory.J(0))) {
    if (!known_.contains(atom)) known_.emplace(atom, jacobian_lemma());
    if (!by_coordinate_) by_coordinate_ = jacobian_by_coordinate(known_.at(atom));
    return by_coordinate_;
  }
  if (known_.contains(atom)) return known_.at(atom);
  const auto kept = [&](const Lemma& lemma) { return known_.emplace(atom, lemma).first->second; };
  if (atom.is_equal(theory.J(0))) return kept(jacobian_lemma());
  if (!theory.system().hamiltonian) return std::nullopt;
  if (atom.is_equal(theory.Htilde(theory.point(1), theory.point(2))))
    return kept(invariance_lemma());
  if (is_opposite) return kept(even_determinant_lemma());
  return std::nullopt;
}

std::optional<Lemmas::Lemma> Lemmas::factor_lemma(const ex& atom) {
  const Theory& theory = *theory_;
  const bool is_factor = !is_call(atom) || theory.has_role(atom, Role::factor);
  if (is_factor && first_level_of(atom, theory) == 0) return std::nullopt;
  if (route_ == Route::by_two_point_forms) {
    if (atom.is_equal(theory.D(-theory.h(), theory.point(0)))) return std::nullopt;
    if (is_factor && is_call(atom)) {
      if (!in_two_points_.contains(atom)) in_two_points_.emplace(atom, two_point_lemma(atom));
      if (in_two_points_.at(atom)) return in_two_points_.at(atom);
    }
  }
  return in_factors(atom);
}

Lemmas::Lemma Lemmas::in_factors(const ex& atom) {
  const Theory& theory = *theory_;
  if (in_factors_.contains(atom)) return in_factors_.at(atom);
  if (!is_call(atom)) {
    in_factors_.emplace(atom, coordinate_lemma(Symbols(theory.point(1)).find(atom).value(), true));
  } else if (theory.has_role(atom, Role::determinant)) {
    in_factors_.emplace(atom, determinant_lemma(atom));
  } else {
    std::set<std::string> names{theory.function_of(atom).name};
    const ex body = theory.opened(theory.unfolded(atom), names);
    const std::string unfolding =
        theory.has_role(atom, Role::factor)
            ? fmt::format("rewrite ({}_is{}).", theory.function_of(atom).name,
                          theory.arguments(arguments_of(atom)))
            : fmt::format("cbv [{}].", fmt::join(names, " "));
    in_factors_.emplace(atom, by_unfolding(atom, body, unfolding));
  }
  return in_factors_.at(atom);
}

Lemmas::Lemma Lemmas::by_unfolding(const ex& atom, const ex& body, const std::string& unfolding) {
  const Theory& theory = *theory_;
  // A lemma serves on either route, so it leaves no determinant unexpanded.
  const Route route = std::exchange(route_, Route::by_the_map);
  Hypotheses needs = Hypotheses::of({atom}, theory);
  const Rewriting rewriting = rewritten({body}, true);
  route_ = route;
  const ex value = factored(rewriting.flat[0]);
  needs.add(rewriting.needs, theory);
  return state(atom, value, needs,
               unfolding + " " + tactics_of(rewriting) +
                   field_with(joined(theory.atoms_in(theory.restored(rewriting.flat[0])),
                                     theory.atoms_in(value))));
}

Lemmas::Lemma Lemmas::state(const ex& left, const ex& value, const Hypotheses& needs,
                            const std::string& tactics) {
  const Theory& theory = *theory_;
  const std::string name = "_lemma" + std::to_string(++count_);
  written_ += fmt::format("Lemma {} : {}.\nProof.\n  {} {}\nQed.\n", name,
                          needs.implying(theory.text(left) + " = " + theory.text(value), theory),
                          needs.introduction(theory), tactics);
  return {name, needs, value};
}

std::string Lemmas::tactics_of(const Rewriting& rewriting) {
  if (rewriting.facts.empty()) return "";
  std::string tactics;
  Texts names;
  for (const std::string& fact : rewriting.facts) {
    names.push_back("_fact" + std::to_string(names.size()));
    tactics += fmt::format("recall ({}) {}. ", fact, names.back());
  }
  return tactics + fmt::format("with_divisors ltac:(rewrite ?{}).\n  ", fmt::join(names, ", ?"));
}

/// Of these atoms, the factors are written out.
std::string Lemmas::field_with(const exvector& atoms) const {
  const Theory& theory = *theory_;
  Texts equations;
  for (const ex& atom : theory.in_order(atoms)) {
    if (!theory.has_role(atom, Role::factor)) continue;
    equations.push_back(fmt::format("({}_is{})", theory.function_of(atom).name,
                                    theory.arguments(arguments_of(atom))));
  }
  for (const std::string& root : roots()) equations.push_back(root);
  return fmt::format("one_by_one; difference; field{}; nonzero.",
                     equations.empty() ? "" : fmt::format(" [{}]", fmt::join(equations, " ")));
}

// Factors.

Fraction Lemmas::in_atoms(const ex& flat) const {
  Generators generators = theory_->system().generators();
  const Symbols image(theory_->point(1));
  generators.variables = joined(generators.variables, image.list());
  for (const ex& symbol : symbols_in(flat)) {
    if (!ring_.generators().find(symbol) && !image.find(symbol))
      generators.variables.push_back(symbol);
  }
  return to_fraction(flat, Ring(generators));
}

/// With its factors written out one after another, as `field` will do; so the work is Coq's.
Polynomial Lemmas::expanded(Polynomial polynomial) {
  const Ring ring = polynomial.ring();
  const std::size_t first = theory_->dimension();
  for (std::size_t place = first; place < ring.layout().variables_end; ++place) {
    const ex atom = theory_->restored(ring.generators()[place]);
    if (!theory_->has_role(atom, Role::factor) || polynomial.degree_in(place) == 0) continue;
    const Polynomial factor = to_fraction(theory_->unfolded(atom), ring).numerator();
    const Polynomials coefficients = polynomial.coefficients(place);
    polynomial = coefficients.back();
    for (std::size_t power = coefficients.size() - 1; power-- > 0;)
      polynomial = coefficients[power] + budget_.sum_of_products(ring, {{polynomial, factor}});
  }
  return polynomial;
}

/// For a formula in factors at the first level.
ex Lemmas::factored(const ex& flat) {
  const Fraction fraction = in_atoms(flat);
  const Polynomial numerator = expanded(fraction.numerator());
  return product_of(base_.split(to_fraction(numerator.to_ex(), ring_))) /
         theory_->restored(fraction.denominator().to_ex());
}

ex Lemmas::product_of(const PowerProduct& product) {
  Theory& theory = *theory_;
  exvector parts{product.unit};
  for (const auto& [index, exponent] : product.powers) {
    const Polynomial& factor = base_[index];
    if (factor.term_count() > most_terms_in_a_factor) throw Budget::Spent();
    if (factor.term_count() == 1) factors_.emplace(index, factor.to_ex());
    if (!factors_.contains(index)) {
      // `field` substitutes only polynomials over the integers.
      const GiNaC::numeric scale = common_denominator_of(factor);
      const ex body = (scale * factor).to_ex();
      const ex call = theory.define("_q" + std::to_string(index), body, Role::factor);
      const std::string formals = theory.arguments(arguments_of(call));
      written_ += fmt::format(
          "Definition {0}{3} : R := {2}.\n"
          "Definition {0}_is{3} := eq_refl : {0}{1} = ltac:(body_of ({0}{1})).\n",
          theory.function_of(call).name, formals, theory.text(body),
          theory.binders(arguments_of(call)));
      factors_.emplace(index, call / scale);
    }
    parts.push_back(GiNaC::pow(factors_.at(index), exponent));
  }
  return kahan::product(parts);
}

/// For a formula whose calls are of polynomials and their quotients.
ex Lemmas::without_calls(const ex& formula) const {
  exmap bodies;
  for (const ex& atom : theory_->atoms_in(formula)) {
    if (is_call(atom))
      bodies.emplace(theory_->flattened(atom), without_calls(theory_->unfolded(atom)));
  }
  return substitute(theory_->flattened(formula), bodies);
}

}  // namespace kahan::coq
