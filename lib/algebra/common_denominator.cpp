#include "algebra/common_denominator.hpp"

#include <algorithm>

#include <ginac/add.h>
#include <ginac/numeric.h>
#include <ginac/power.h>
#include <ginac/symbol.h>

#include "algebra/evaluate.hpp"
#include "algebra/expression.hpp"
#include "runtime/counting.hpp"

namespace kahan {

namespace {

Count size_of_exponent(const ex& power) {
  return GiNaC::abs(GiNaC::ex_to<GiNaC::numeric>(power.op(1)).numer()).to_long();
}

/// In all symbols, as if every exponent were positive.
Count written_degree(const ex& formula) {
  if (GiNaC::is_a<GiNaC::symbol>(formula)) return 1;
  if (GiNaC::is_a<GiNaC::power>(formula))
    return times(written_degree(formula.op(0)), size_of_exponent(formula));
  Count degree = 0;
  for (const ex& part : formula) {
    degree = GiNaC::is_a<GiNaC::add>(formula) ? std::max(degree, written_degree(part))
                                              : plus(degree, written_degree(part));
  }
  return degree;
}

/// The sums that divide the formula or its parts, but not each other, with their highest powers.
void find_divisors(const ex& formula, Values<Count>& exponents) {
  if (GiNaC::is_a<GiNaC::power>(formula) && GiNaC::is_a<GiNaC::add>(formula.op(0)) &&
      formula.op(1).info(GiNaC::info_flags::negative)) {
    Count& highest = exponents[formula.op(0)];
    highest = std::max(highest, size_of_exponent(formula));
    return;
  }
  for (const ex& part : formula) find_divisors(part, exponents);
}

/// `known` gathers each divisor at any depth, with the size of its numerator.
CommonDenominator estimate(const ex& formula, Values<CommonDenominator>& known) {
  Values<Count> exponents;
  find_divisors(formula, exponents);
  CommonDenominator result;
  for (const auto& [divisor, exponent] : exponents) {
    if (!known.contains(divisor)) {
      const CommonDenominator inner = estimate(divisor, known);
      known[divisor] = {times(divisor.nops(), inner.terms),
                        plus(written_degree(divisor), inner.degree)};
    }
    result.terms = times(result.terms, monomial_count(known[divisor].terms, exponent));
    result.degree = plus(result.degree, times(known[divisor].degree, exponent));
  }
  return result;
}

}  // namespace

CommonDenominator common_denominator_of(const ex& formula) {
  Values<CommonDenominator> divisors;
  CommonDenominator result = estimate(formula, divisors);
  GiNaC::exset symbols;
  for (const auto& divisor : divisors) {
    for (const ex& symbol : symbols_in(divisor.first)) symbols.insert(symbol);
  }
  result.terms = std::min(result.terms, monomial_count(symbols.size() + 1, result.degree));
  result.work = times(times(result.terms, result.degree), divisors.size());
  return result;
}

}  // namespace kahan
