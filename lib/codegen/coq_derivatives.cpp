#include "codegen/coq_derivatives.hpp"

#include <algorithm>
#include <cstddef>
#include <string>

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <ginac/lst.h>
#include <ginac/numeric.h>
#include <ginac/operators.h>
#include <ginac/power.h>
#include <ginac/symbol.h>

#include "codegen/coq_hypotheses.hpp"
#include "system/vocabulary.hpp"

namespace kahan::coq {

ex Derivatives::defined(const std::string& name, const ex& formula, Role role) {
  ex body = theory_.translated(formula);
  if (theory_.has_role(body, role)) return body;
  const std::string numbered = fmt::format("{}{}_{}", name, number_, defined_.size() + 1);
  const ex key = role == Role::divisor ? ex(GiNaC::lst{body}) : body;
  if (!defined_.contains(key)) defined_.emplace(key, theory_.define(numbered, body, role));
  return defined_.at(key);
}

ex Derivatives::stated(const StatedFormula& formula) {
  using Kind = StatedFormula::Kind;
  constexpr int highest_order = 4;
  if (formula.order > highest_order) throw LeftOut("its derivatives are nested too deeply for Coq");
  if (formula.kind == Kind::value) return formula.value;
  if (const auto known = known_.find(&formula); known != known_.end()) return known->second;
  exvector parts;
  for (const Stated& operand : formula.operands) parts.push_back(stated(*operand));
  ex& result = known_[&formula];
  if (formula.kind == Kind::next) return result = vocabulary::next(parts[0]);
  if (formula.kind == Kind::power) {
    const bool divides = formula.by.info(GiNaC::info_flags::negative);
    return result =
               GiNaC::pow(divides ? defined("P", parts[0], Role::divisor) : parts[0], formula.by);
  }
  if (formula.kind == Kind::derivative) {
    if (vocabulary::occurs_in(formula.operands[0]->value))
      throw LeftOut("it differentiates a formula of the map");
    if (!theory_.system().variables.find(formula.by))
      throw LeftOut("it differentiates by a parameter");
    return result = of(defined("F", parts[0]), formula.by);
  }
  const auto combined = [&] { return formula.kind == Kind::sum ? sum(parts) : product(parts); };
  // Terms that cancel get names, so that it is Coq that cancels them.
  if (GiNaC::is_a<GiNaC::numeric>(combined())) {
    for (ex& part : parts)
      part = GiNaC::is_a<GiNaC::numeric>(part)
                 ? part
                 : theory_.define("T" + number_, theory_.translated(part));
  }
  return result = combined();
}

/// Calls stay closed, as they do in Coq's rules of differentiation.
ex Derivatives::slope_of(const ex& formula, const ex& variable) const {
  const ex flat = theory_.flattened(formula);
  exvector terms;
  for (const ex& atom : theory_.atoms_in(formula)) {
    if (!is_call(atom) && !atom.is_equal(variable)) continue;
    const ex outer =
        theory_.restored(flat.diff(GiNaC::ex_to<GiNaC::symbol>(theory_.flattened(atom))));
    terms.push_back(is_call(atom) ? outer * slope_of(theory_.unfolded(atom), variable) : outer);
  }
  return sum(terms);
}

ex Derivatives::of(const ex& function, const ex& variable) {
  constexpr std::size_t most = 400;
  for (const Derivative& known : all_) {
    if (known.function.is_equal(function) && known.variable.is_equal(variable)) return known.slope;
  }
  if (all_.size() == most) throw LeftOut("it has too many derivatives for Coq");
  const std::string name = "d" + theory_.function_of(function).name + "_" + theory_.text(variable);
  all_.push_back(
      {function, variable, theory_.define(name, slope_of(theory_.unfolded(function), variable))});
  return all_.back().slope;
}

exvector Derivatives::functions() const {
  exvector all;
  for (const Derivative& derivative : all_)
    all.insert(all.end(), {derivative.function, derivative.slope});
  return all;
}

Fact Derivatives::fact(const Hypotheses& hypotheses, Lemmas& lemmas) const {
  const ex t = GiNaC::symbol(theory_.fresh("s"));
  Texts propositions;
  std::string tactics = "one_by_one.";
  for (const auto& [function, variable, slope] : all_) {
    propositions.push_back(fmt::format("derivable_pt_lim (fun {} => {}) {} ({})", theory_.text(t),
                                       theory_.text(substitute(function, {{variable, t}})),
                                       theory_.text(variable), theory_.text(slope)));
    tactics += fmt::format("\n  {{ cbv [{}]. differentiate. {} }}", theory_.function_of(slope).name,
                           lemmas.closing(hypotheses.non_zero));
  }
  return {fmt::format("{}", fmt::join(propositions, " /\\\n  ")), tactics};
}

}  // namespace kahan::coq
