#include "proof/rewriting.hpp"

#include <algorithm>
#include <numeric>

#include <ginac/symbol.h>

#include "algebra/number.hpp"
#include "method/polarisation.hpp"
#include "proof/reduction.hpp"

namespace kahan {

using GiNaC::is_a;
using vocabulary::Htilde;
using vocabulary::next;

namespace {

/// Beyond this, solving the step equations one by one is hopeless, and not begun.
constexpr std::size_t max_reduced_dimension = 100;

ex after(std::size_t steps, const ex& formula) {
  return steps == 0 ? formula : next(after(steps - 1, formula));
}

bool is_compound(const ex& formula) {
  return is_a<GiNaC::add>(formula) || is_a<GiNaC::mul>(formula);
}

ex joined_like(const ex& model, const exvector& operands) {
  return is_a<GiNaC::add>(model) ? sum(operands) : product(operands);
}

/// In an order that does not change from run to run.
exvector operands_of(const ex& formula) {
  std::multimap<std::string, ex> sorted;
  for (const ex& operand : formula) sorted.emplace(plain(operand, Roots::as_powers), operand);
  exvector operands;
  for (const auto& item : sorted) operands.push_back(item.second);
  return operands;
}

bool looks_ahead(const ex& formula) {
  return vocabulary::is_next(formula) || formula.is_equal(vocabulary::J()) ||
         std::any_of(formula.begin(), formula.end(), looks_ahead);
}

}  // namespace

ex Rewriter::Form::placeholder(const std::string& label, std::size_t level, const ex& right_side) {
  const std::string name = "#" + label + std::string(level, '\'');
  ex symbol = placeholders.try_emplace(name, GiNaC::symbol(name)).first->second;
  right_sides.emplace(symbol, after(level, right_side));
  return symbol;
}

Rewriter::Rewriter(const System& system, Engine engine, Sampler& sampler, Transcript& transcript,
                   StandardProver standard)
    : system_(system),
      engine_(engine),
      sampler_(sampler),
      transcript_(transcript),
      standard_(std::move(standard)) {}

bool Rewriter::is_constant(const ex& F) const {
  return !system_.variables.occur_in(F) && !vocabulary::occurs_in(F);
}

bool Rewriter::is_integral(const ex& F) { return sampler_.holds({next(F), F}, 1); }

/// `formula` after `level` steps, with `next` pushed inwards and one step taken off each integral.
ex Rewriter::rewritten(const ex& formula, std::size_t level, Form& form) {
  if (vocabulary::is_next(formula)) return rewritten(formula.op(0), level + 1, form);
  if (formula.is_equal(vocabulary::J())) {
    if (!system_.hamiltonian || !standard_(ClaimKind::measure, *effort_))
      return after(level, formula);
    return form.placeholder("measure", level, next(vocabulary::D()) / vocabulary::D());
  }
  if (!looks_ahead(formula)) return level == 0 ? formula : image(formula, level - 1, form);
  if (!is_compound(formula))
    return GiNaC::pow(rewritten(formula.op(0), level, form), formula.op(1));
  exvector done;
  exvector present;
  for (const ex& operand : operands_of(formula)) {
    looks_ahead(operand) ? done.push_back(rewritten(operand, level, form))
                         : present.push_back(operand);
  }
  done.push_back(rewritten(joined_like(formula, present), level, form));
  return joined_like(formula, done);
}

/// next(F) after `level` steps.
ex Rewriter::image(const ex& F, std::size_t level, Form& form) {
  if (is_constant(F)) return F;
  const bool conserved = is_integral(F);
  if (is_a<GiNaC::power>(F) && (!conserved || is_integral(F.op(0))))
    return GiNaC::pow(image(F.op(0), level, form), F.op(1));
  if (is_compound(F) && (conserved || is_a<GiNaC::mul>(F) || vocabulary::occurs_in(F))) {
    exvector done;
    exvector rest;
    for (const ex& operand : operands_of(F)) {
      const bool apart = is_constant(operand) || is_integral(operand) ||
                         (!conserved && vocabulary::occurs_in(operand));
      apart ? done.push_back(image(operand, level, form)) : rest.push_back(operand);
    }
    if (!done.empty()) {
      done.push_back(image(joined_like(F, rest), level, form));
      return joined_like(F, done);
    }
  }
  return conserved ? image_of_integral(F, level, form) : after(level + 1, F);
}

ex Rewriter::image_of_integral(const ex& F, std::size_t level, Form& form) {
  // GiNaC has turned (P/Q)² into P²/Q², which hides the integral P/Q.
  long common = 0;
  for (const ex& factor : factors(F)) {
    const bool is_power =
        is_a<GiNaC::power>(factor) && factor.op(1).info(GiNaC::info_flags::integer);
    common = std::gcd(common, is_power ? GiNaC::ex_to<GiNaC::numeric>(factor.op(1)).to_long() : 1);
  }
  if (common > 1) {
    exvector roots;
    for (const ex& factor : factors(F))
      roots.push_back(GiNaC::pow(factor.op(0), factor.op(1) / common));
    if (is_integral(product(roots))) return GiNaC::pow(image(product(roots), level, form), common);
  }
  return form.placeholder(integral_lemma(F), level, F);
}

/// The label of next(F) = F.
std::string Rewriter::integral_lemma(const ex& F) {
  if (const auto known = integrals_.find(F); known != integrals_.end()) return known->second;
  std::optional<std::string> label;
  if (F.is_equal(Htilde()) && standard_(ClaimKind::invariance, *effort_)) label = "invariance";
  if (!label) label = linear_integral(F);
  if (!label) label = integral_from_energy(F);
  return integrals_[F] = label ? *label : by_reduction({next(F), F}, F, false);
}

/// For F = c·x the multipliers of the step equations are c, and no ring is needed.
std::optional<std::string> Rewriter::linear_integral(const ex& F) {
  const Symbols& x = system_.variables;
  const auto is_linear = [&](const ex& term) {
    return std::ranges::count_if(factors(term),
                                 [&](const ex& factor) { return !is_constant(factor); }) <= 1 &&
           std::ranges::all_of(factors(term), [&](const ex& factor) {
             return is_constant(factor) || x.find(factor);
           });
  };
  if (!std::ranges::all_of(summands(F), is_linear)) return std::nullopt;
  const exvector c = gradient(F, x);
  if (!effort_->confirms([&] { return vanishes(dot(c, system_.field)); })) return std::nullopt;
  const std::string label = transcript_.new_label();
  transcript_.line("lemma ", label, ": ", Goal{next(F), F});
  for (std::size_t i = 0; i < x.size(); ++i) {
    if (!c[i].is_zero()) transcript_.line("  step ", name_of(x[i]), ": ", c[i]);
  }
  return label;
}

/// For H̃ written out, up to a factor and a constant: F = αH̃ + β is only linear in the image.
std::optional<std::string> Rewriter::integral_from_energy(const ex& F) {
  if (!system_.hamiltonian || vocabulary::occurs_in(F) || system_.dimension() > 12)
    return std::nullopt;
  Random random(2);
  const NumberField numbers;
  std::vector<std::pair<Number, Number>> values;
  try {
    while (values.size() < 2) {
      Values<Number> coordinates;
      for (const ex& symbol : free_symbols(system_))
        coordinates.emplace(symbol, numbers.number(random.between(2, 99)));
      Point<NumberField> point(system_, numbers, std::move(coordinates));
      values.emplace_back(point.value(F), point.value(Htilde()));
    }
    const Number alpha =
        (values[1].first - values[0].first) / (values[1].second - values[0].second);
    const ex beta = (values[0].first - alpha * values[0].second).value();
    const Goal affine{F, alpha.value() * Htilde() + beta};
    if (!sampler_.holds(affine, 1) || !standard_(ClaimKind::invariance, *effort_))
      return std::nullopt;
    const std::string known = by_reduction(affine, std::nullopt, false);
    const std::string label = transcript_.new_label();
    transcript_.line("lemma ", label, ": ", Goal{next(F), F});
    transcript_.line("  form: #", known, "' = #", known);
    transcript_.line("  form: ",
                     Goal{alpha.value() * GiNaC::symbol("#invariance") + beta, affine.right});
    return label;
  } catch (const Pole&) {
    return std::nullopt;
  }
}

std::string Rewriter::by_reduction(const Goal& goal, const std::optional<ex>& factored,
                                   bool is_density) {
  if (system_.dimension() > max_reduced_dimension) {
    throw LimitError("an exact proof of this claim is past the limit of " +
                     std::to_string(max_reduced_dimension) + " variables");
  }
  std::string label = transcript_.new_label();
  const auto lemmas = effort_->run([&]() -> std::optional<std::string> {
    Transcript own(transcript_.recording(), label);
    Reduction reduction(system_, engine_, std::max(steps_in(goal.left), steps_in(goal.right)), own);
    if ((factored && reduction.prove_by_cofactors(*factored, is_density, label)) ||
        reduction.prove(goal, label))
      return own.text();
    return std::nullopt;
  });
  if (!lemmas) throw Unproved();
  transcript_.append(*lemmas);
  return label;
}

std::optional<std::string> Rewriter::prove(const Goal& goal, const Effort& effort) {
  effort_ = &effort;
  try {
    Goals forms;
    Goal rest = goal;
    while (!rest.left.is_equal(rest.right)) {
      Form form;
      const Goal shown{rewritten(rest.left, 0, form), rewritten(rest.right, 0, form)};
      if (form.right_sides.empty() && (forms.empty() || !shown.left.is_equal(shown.right))) break;
      forms.push_back(shown);
      rest = {substitute(shown.left, form.right_sides), substitute(shown.right, form.right_sides)};
    }
    const bool is_density = goal.left.is_equal(next(goal.right) * vocabulary::J());
    if (is_density && forms.empty()) return by_reduction(goal, goal.right, true);
    std::optional<std::string> of_rest;
    if (!(rest.left - rest.right).is_zero()) of_rest = by_reduction(rest, std::nullopt, false);
    std::string label = transcript_.new_label();
    transcript_.line("lemma ", label, ": ", goal);
    for (const Goal& form : forms) transcript_.line("  form: ", form);
    if (of_rest) transcript_.line("  plus ", *of_rest, ": 1");
    return label;
  } catch (const Unproved&) {
    return std::nullopt;
  }
}

}  // namespace kahan
