#include "reader/meaning/interpreter.hpp"

#include <algorithm>
#include <array>
#include <cstddef>
#include <map>
#include <string>
#include <utility>

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <ginac/symbol.h>

#include "algebra/common_denominator.hpp"
#include "algebra/evaluate.hpp"
#include "algebra/expression.hpp"
#include "algebra/fraction.hpp"
#include "algebra/modular/prime_field.hpp"
#include "kahan/error.hpp"
#include "reader/grammar/formula.hpp"
#include "reader/meaning/array_algebra.hpp"
#include "reader/meaning/quantity.hpp"
#include "reader/text/source.hpp"
#include "runtime/counting.hpp"
#include "system/stated.hpp"
#include "system/system.hpp"
#include "system/vocabulary.hpp"
#include "text/names.hpp"

namespace kahan {

using GiNaC::ex_to;
using GiNaC::numeric;
namespace {

constexpr long max_exponent = 10'000;
constexpr Count max_digits_in_all = 100'000'000;
constexpr std::size_t max_roots = 12;
constexpr Count small_expansion = 10'000;

}  // namespace

Interpreter::Interpreter(std::map<std::string, ex> symbols,
                         const std::map<std::string, WrittenFormula>& definitions, Limits limits)
    : symbols_(std::move(symbols)), definitions_(definitions), limits_(limits) {}

ex Interpreter::value(const WrittenFormula& formula) { return scalar(formula).formula; }

Quantity Interpreter::scalar(const WrittenFormula& formula) {
  Quantity result = evaluate(formula);
  if (result.array) {
    formula.place.fail(fmt::format("{} is {}, but only a scalar can stand here",
                                   formula.place.quoted(), result.description()));
  }
  return result;
}

Quantity Interpreter::evaluate(const WrittenFormula& formula) {
  FormulaSize{.depth = ++depth_}.check(formula.place);
  Quantity result = operation(formula);
  --depth_;
  if (result.array) return result;
  if (is_rational_number(result.formula) && !result.stated) {
    result = measured(result.formula, formula.place);
    if ((bits_in_all_ += result.size.bits) * 3 / 10 > max_digits_in_all) {
      formula.place.refuse(fmt::format(
          "the file's arithmetic is past the limit of {} digits in all", max_digits_in_all));
    }
  } else {
    ++result.size.depth;
  }
  result.size.check(formula.place);
  return result;
}

Quantity Interpreter::operation(const WrittenFormula& formula) {
  switch (formula.kind) {
    case WrittenFormula::Kind::number: return number(formula);
    case WrittenFormula::Kind::name: return name(formula);
    case WrittenFormula::Kind::sum:
    case WrittenFormula::Kind::product: return sum_or_product(formula);
    case WrittenFormula::Kind::power: return power(formula);
    case WrittenFormula::Kind::list: return list(formula);
    case WrittenFormula::Kind::call: return call(formula);
    case WrittenFormula::Kind::component:
      return evaluate(formula.operands[0]).array->entries.at(formula.slot);
    case WrittenFormula::Kind::velocity: return velocity(formula);
    case WrittenFormula::Kind::entry: return entry(formula);
    case WrittenFormula::Kind::root: return root(scalar(formula.operands[0]), formula.place);
    case WrittenFormula::Kind::reciprocal:
      return reciprocal(scalar(formula.operands[0]), formula.place);
    default: break;
  }
  return ArrayAlgebra(formula.place, array_work_)
      .each(evaluate(formula.operands[0]), [&](Quantity entry) {
        if (formula.kind == WrittenFormula::Kind::negative)
          return stated_as(StatedFormula::Kind::product, std::array{Quantity{-1}, entry},
                           {-entry.formula, entry.size});
        ++entry.size.steps;
        return stated_as(StatedFormula::Kind::next, {&entry, 1},
                         {vocabulary::next(entry.formula), entry.size});
      });
}

Quantity Interpreter::reciprocal(const Quantity& divisor, const Place& place) {
  require_non_zero(divisor, place);
  return stated_as(StatedFormula::Kind::power, {&divisor, 1}, {1 / divisor.formula, divisor.size},
                   -1);
}

Quantity Interpreter::number(const WrittenFormula& formula) const {
  const std::string& text = formula.text;
  FormulaSize{.bits = text.size() * 10 / 3}.check(formula.place);
  if (text.find('/') != std::string::npos) return {numeric(text.c_str()), {}};
  const std::size_t e = std::min(text.find_first_of("eE"), text.size());
  std::string digits = text.substr(0, e);
  numeric exponent = 0;
  if (e < text.size()) {
    // 2e-3 could be 2·e − 3, and 2e1 could be 2·e1.
    const std::string rival =
        text.find_first_of("+-") == std::string::npos ? text.substr(e) : text.substr(e, 1);
    if (symbols_.contains(rival) || definitions_.contains(rival)) {
      formula.place.fail(
          formula.place.quoted() + " could be a number or a product with `" + rival + "`",
          "write `*10^(…)` for the number, or `*` for the product");
    }
    exponent = numeric(text.substr(text[e + 1] == '+' ? e + 2 : e + 1).c_str());
    if (GiNaC::abs(exponent) > max_exponent)
      formula.place.refuse(fmt::format("this exponent is past the limit of {}", max_exponent));
  }
  if (const std::size_t point = digits.find('.'); point != std::string::npos) {
    exponent -= static_cast<long>(digits.size() - point - 1);
    digits.erase(point, 1);
  }
  return {numeric(digits.c_str()) * numeric(10).power(exponent), {}};
}

Quantity Interpreter::name(const WrittenFormula& formula) {
  const std::string key = key_of(formula.text);
  if (const auto found = known_.find(key); found != known_.end()) return found->second;
  const auto definition = definitions_.find(key);
  if (definition == definitions_.end()) return {symbols_.at(key), {.degree = 1}};
  if (const auto first = std::ranges::find(in_progress_, key); first != in_progress_.end()) {
    formula.place.fail(fmt::format("circular definition: {} → {}",
                                   fmt::join(first, in_progress_.end(), " → "), key),
                       "give one of them another name");
  }
  in_progress_.push_back(key);
  Quantity result = evaluate(definition->second);
  in_progress_.pop_back();
  known_.emplace(key, result);
  return result;
}

Quantity Interpreter::sum_or_product(const WrittenFormula& formula) {
  const bool is_sum = formula.kind == WrittenFormula::Kind::sum;
  Quantities operands;
  Accumulator total(is_sum ? Accumulator::Operation::sum : Accumulator::Operation::product,
                    formula.place);
  bool has_array = false;
  for (const WrittenFormula& operand : formula.operands) {
    has_array |= operands.emplace_back(evaluate(operand)).array != nullptr;
    total.add(operands.back());
  }
  if (!has_array) return total.result();
  return is_sum ? ArrayAlgebra(formula.place, array_work_).added(operands)
                : product_with_arrays(formula, operands);
}

Quantity Interpreter::power(const WrittenFormula& formula) {
  Quantity base = evaluate(formula.operands[0]);
  const ex given = value(formula.operands[1]);
  if (!is_rational_number(given) || !(2 * ex_to<numeric>(given)).is_integer()) {
    formula.place.fail("the term " + formula.place.quoted() +
                       " is out of class: an exponent must be a whole number");
  }
  numeric exponent = ex_to<numeric>(given);
  if (GiNaC::abs(exponent) > max_exponent) {
    formula.operands[1].place.refuse(
        fmt::format("this exponent is past the limit of {}", max_exponent));
  }
  if (base.array) return matrix_power(base, exponent, formula.place);
  if (!exponent.is_integer()) {
    base = root(base, formula.place);
    exponent *= 2;
  }
  if (!exponent.is_positive()) require_non_zero(base, formula.operands[0].place);
  const Count k = GiNaC::abs(exponent).to_long();
  FormulaSize size = base.size;
  size.degree *= k;
  size.bits *= k;
  size.terms = monomial_count(size.terms, k);
  size.check(formula.place);
  const Quantity result{GiNaC::pow(base.formula, exponent), size};
  return k == 0 ? result : stated_as(StatedFormula::Kind::power, {&base, 1}, result, exponent);
}

Quantity Interpreter::root(const Quantity& radicand, const Place& place) {
  if (!is_rational_number(radicand.formula)) {
    place.fail("the term " + place.quoted() +
                   " is out of class: only rational numbers have square roots here",
               "for a parameter a, define `a = b^2` and write `b`");
  }
  ex result;
  try {
    result = square_root(ex_to<numeric>(radicand.formula));
  } catch (const LimitError& error) {
    place.refuse(error.what());
  }
  collect_radicands(result, radicands_);
  if (radicands_.size() > max_roots) {
    place.refuse(
        fmt::format("the square roots are past the limit of {} different primes", max_roots));
  }
  return {result, radicand.size};
}

void Interpreter::require_expandable(const Quantity& value, const Place& place) {
  // The limit is set for the kernel. A term costs GiNaC about a hundred times as much, and that
  // again for each 1600 bits of its coefficient. What the file writes out is no growth.
  const Count most = std::max(limits_.terms / 100, small_expansion);
  terms_expanded_ = plus(terms_expanded_, times(value.size.terms, 1 + value.size.bits / 1600));
  terms_written_ = std::max(terms_written_, place.source->text.size() / 2 + nodes_written_out_);
  if (terms_expanded_ > most + terms_written_) {
    place.refuse(fmt::format("expanding the system is past the limit of {} terms", most),
                 "raise --max-terms, of which reading may use a hundredth");
  }
}

void Interpreter::require_non_zero(const Quantity& divisor, const Place& place) {
  if (is_rational_number(divisor.formula) && !divisor.formula.is_zero()) return;
  const std::string cause = "division by zero: " + place.quoted() + " is identically zero";
  if (divisor.formula.is_zero()) place.fail(cause);
  if (!known_divisors_.insert(divisor.formula).second) return;
  if (vocabulary::occurs_in(divisor.formula)) {
    divisors_.push_back({divisor.formula, place.location().message(cause)});
    return;
  }
  divisors_.push_back({divisor.formula, {}});
  if (divisor.size.terms == 1) return;
  Random random(place.begin);
  const PrimeField field(random, radicands_);
  Values<Residue> point;
  for (const ex& symbol : symbols_in(divisor.formula)) point.emplace(symbol, field.sample(random));
  try {
    if (!evaluate_at(divisor.formula, field, point).is_zero()) return;
  } catch (const Pole&) {
    // An unlucky prime; the exact test below decides.
  }
  require_expandable(divisor, place);
  if (to_fraction(divisor.formula, ring_of(divisor.formula)).is_zero()) place.fail(cause);
}

/// On a line, a polynomial of at most that degree has a vanishing difference of the next order.
bool Interpreter::exceeds_degree(const ex& formula, const Symbols& variables,
                                 std::size_t degree) const {
  Random random(degree);
  const PrimeField field(random, radicands_);
  Values<Residue> point;
  Values<Residue> direction;
  for (const ex& symbol : symbols_in(formula)) {
    point.emplace(symbol, field.sample(random));
    if (variables.find(symbol)) direction.emplace(symbol, field.sample(random));
  }
  Residue difference = field.number(0);
  try {
    for (long i = 0; i <= static_cast<long>(degree) + 1; ++i) {
      const numeric weight =
          GiNaC::binomial(numeric(degree + 1), numeric(i)) * (i % 2 == 0 ? 1 : -1);
      difference = difference + field.number(weight) * evaluate_at(formula, field, point);
      for (const auto& [symbol, shift] : direction) point.at(symbol) = point.at(symbol) + shift;
    }
  } catch (const Pole&) {
    return false;
  }
  return !difference.is_zero();
}

ex Interpreter::polynomial(const WrittenFormula& formula, const Symbols& variables,
                           std::size_t degree, const std::string& rule) {
  const Quantity whole = scalar(formula);
  if (vocabulary::occurs_in(whole.formula))
    formula.place.fail("`next`, `D` and `Htilde` belong in claims only");
  // The test on a line spares expanding what is out of class anyway.
  const bool is_cheap = whole.size.terms <= whole.size.nodes;
  if (is_cheap || !exceeds_degree(whole.formula, variables, degree)) {
    require_expandable(whole, formula.place);
    if (const auto expanded = as_polynomial(whole.formula, variables, degree)) {
      const auto [terms, its_degree, work] = common_denominator_of(*expanded);
      const Count most = std::max(limits_.terms, small_expansion);
      if (terms <= most && work / 50 <= most) return *expanded;
      formula.place.refuse(
          terms > most
              ? fmt::format("this formula's common denominator is past the limit of {} terms", most)
              : fmt::format(
                    "finding this formula's common denominator is past the limit of {} operations",
                    50 * most),
          "make each denominator one parameter, or raise --max-terms");
    }
  }
  Place place = formula.place;
  if (formula.kind == WrittenFormula::Kind::sum) {
    const auto culprit = std::ranges::find_if(formula.operands, [&](const WrittenFormula& term) {
      return exceeds_degree(value(term), variables, degree);
    });
    if (culprit != formula.operands.end())
      place =
          (culprit->kind == WrittenFormula::Kind::negative ? culprit->operands[0] : *culprit).place;
  }
  place.fail("the term " + place.quoted() + " is out of class: " + rule);
}

}  // namespace kahan
