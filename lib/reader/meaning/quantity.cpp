#include "reader/meaning/quantity.hpp"

#include <algorithm>
#include <memory>
#include <span>
#include <string>
#include <utility>

#include <fmt/format.h>
#include <ginac/add.h>
#include <ginac/numeric.h>
#include <ginac/power.h>
#include <ginac/symbol.h>

#include "reader/text/source.hpp"
#include "system/vocabulary.hpp"

namespace kahan {

namespace {

constexpr Count max_degree = 100'000;
constexpr Count max_digits = 100'000;
constexpr Count max_nodes = 10'000'000;
constexpr Count max_depth = 1'500;
constexpr Count max_steps = 100;

void include(FormulaSize& size, const FormulaSize& own, bool is_sum) {
  size.degree = is_sum ? std::max(size.degree, own.degree) : size.degree + own.degree;
  size.bits = is_sum ? std::max(size.bits, own.bits + 1) : size.bits + own.bits;
  size.terms = is_sum ? plus(size.terms, own.terms) : times(size.terms, own.terms);
  size.nodes += own.nodes;
  size.depth = std::max(size.depth, own.depth);
  size.steps = std::max(size.steps, own.steps);
}

FormulaSize size_of(const ex& formula, const Place& place) {
  using GiNaC::ex_to;
  using GiNaC::numeric;
  if (is_rational_number(formula)) {
    const auto& number = ex_to<numeric>(formula);
    return {.bits =
                static_cast<Count>(number.numer().int_length() + number.denom().int_length() - 1)};
  }
  if (GiNaC::is_exactly_a<GiNaC::symbol>(formula)) return {.degree = 1};
  const bool is_sum = GiNaC::is_exactly_a<GiNaC::add>(formula);
  FormulaSize size{.terms = is_sum ? Count{0} : Count{1}};
  if (GiNaC::is_exactly_a<GiNaC::power>(formula)) {
    const Count k = GiNaC::abs(ex_to<numeric>(formula.op(1)).numer()).to_long();
    size = size_of(formula.op(0), place);
    size.degree *= k;
    size.bits *= k;
    size.terms = monomial_count(size.terms, k);
  } else {
    for (const ex& operand : formula) {
      include(size, size_of(operand, place), is_sum);
      size.check(place);
    }
  }
  ++size.depth;
  if (vocabulary::is_next(formula)) ++size.steps;
  size.check(place);
  return size;
}

}  // namespace

void FormulaSize::check(const Place& place) const {
  const auto limit = [&](Count actual, Count most, const char* what) {
    if (actual > most) place.refuse(fmt::format(fmt::runtime(what), most));
  };
  limit(degree, max_degree, "this formula is past the limit of degree {}");
  limit(bits * 3 / 10, max_digits, "this formula's numbers are past the limit of {} digits");
  limit(nodes, max_nodes, "written out, this formula is past the size limit of {} symbols");
  limit(depth, max_depth, "formulas and definitions are nested past the limit of {} levels");
  limit(steps, max_steps, "`next` is nested past the limit of {} levels");
}

bool Quantity::is_vector() const { return array && array->columns == 1; }

std::string Quantity::description() const {
  if (!array) return "a scalar";
  if (!is_vector()) return fmt::format("a {} × {} matrix", array->rows, array->columns);
  return fmt::format("a vector of {} {}", array->rows, array->rows == 1 ? "entry" : "entries");
}

Stated Quantity::as_stated() const {
  return stated ? stated : std::make_shared<const StatedFormula>(StatedFormula{.value = formula});
}

Quantities Quantity::scalars() const { return array ? array->entries : Quantities{*this}; }

exvector Quantity::entries() const {
  if (!array) return {formula};
  exvector formulas;
  for (const Quantity& scalar : array->entries) formulas.push_back(scalar.formula);
  return formulas;
}

Accumulator::Accumulator(Operation operation, const Place& place)
    : is_sum_(operation == Operation::sum), place_(place), size_{.terms = is_sum_ ? 0U : 1U} {}

void Accumulator::add(const Quantity& scalar) {
  operands_.push_back(scalar);
  include(size_, scalar.size, is_sum_);
  size_.check(place_);
}

Quantity Accumulator::result() const {
  exvector formulas;
  for (const Quantity& operand : operands_) formulas.push_back(operand.formula);
  const ex formula = is_sum_ ? sum(formulas) : product(formulas);
  return stated_as(
      is_sum_ ? StatedFormula::Kind::sum : StatedFormula::Kind::product, operands_,
      is_rational_number(formula) ? measured(formula, place_) : Quantity{formula, size_});
}

Quantity stated_as(StatedFormula::Kind operation, std::span<const Quantity> operands,
                   Quantity result, const ex& by) {
  const bool is_derivative = operation == StatedFormula::Kind::derivative;
  const bool has_cancelled =
      is_rational_number(result.formula) && std::ranges::none_of(operands, &Quantity::is_zero) &&
      std::ranges::any_of(operands, [](const Quantity& a) { return a.size.degree > 0; });
  if (!is_derivative && !has_cancelled &&
      std::ranges::none_of(operands, [](const Quantity& a) { return a.stated != nullptr; }))
    return result;
  StatedFormula stated{operation, result.formula, {}, by};
  Count nodes = 0;
  for (const Quantity& operand : operands) {
    stated.operands.push_back(operand.as_stated());
    stated.order = std::max(stated.order, stated.operands.back()->order + (is_derivative ? 1 : 0));
    result.size.depth = std::max(result.size.depth, operand.size.depth);
    nodes += operand.size.nodes;
  }
  // What has cancelled is still written out in a certificate; a derivative's operand only once.
  if (!is_derivative) result.size.nodes = std::max(result.size.nodes, nodes);
  result.stated = std::make_shared<const StatedFormula>(std::move(stated));
  return result;
}

bool is_rational_number(const ex& formula) {
  return GiNaC::is_exactly_a<GiNaC::numeric>(formula) &&
         GiNaC::ex_to<GiNaC::numeric>(formula).is_rational();
}

Quantity measured(const ex& formula, const Place& place) {
  return {formula, size_of(formula, place)};
}

}  // namespace kahan
