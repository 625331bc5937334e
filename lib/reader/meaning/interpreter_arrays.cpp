// The interpreter's operations on vectors and matrices, and its functions.

#include <algorithm>
#include <cstddef>
#include <iterator>
#include <span>
#include <string>
#include <utility>

#include <fmt/format.h>
#include <ginac/numeric.h>
#include <ginac/operators.h>
#include <ginac/symbol.h>

#include "algebra/expression.hpp"
#include "reader/grammar/formula.hpp"
#include "reader/meaning/array_algebra.hpp"
#include "reader/meaning/counters.hpp"
#include "reader/meaning/interpreter.hpp"
#include "reader/meaning/mass_matrix.hpp"
#include "reader/meaning/quantity.hpp"
#include "reader/text/source.hpp"
#include "reader/text/token.hpp"
#include "system/vocabulary.hpp"

namespace kahan {

namespace {

/// Whether the quantity, or the system's map, depends on that symbol.
bool holds(const Quantity& quantity, const ex& symbol, const System* system) {
  const auto has = [&](const ex& formula) { return formula.has(symbol); };
  return std::ranges::any_of(quantity.entries(), has) ||
         (system != nullptr &&
          (std::ranges::any_of(system->field, has) || has(system->step.value)));
}

}  // namespace

/// Factors side by side bind more tightly than × and ·, so `m × A m` is m × (A m).
Quantity Interpreter::product_with_arrays(const WrittenFormula& formula,
                                          const Quantities& factors) {
  ArrayAlgebra algebra(formula.place, array_work_);
  Quantity result{1};
  bool joined_vectors = false;
  for (std::size_t i = 0; i < factors.size();) {
    const Sign sign = i == 0 ? Sign::none : formula.operands[i].sign;
    Quantity group = factors[i];
    while (++i < factors.size() && formula.operands[i].sign == Sign::none)
      group = algebra.multiplied(group, factors[i]);
    const bool has_number = (!result.array && symbols_in(result.formula).empty()) ||
                            (!group.array && symbols_in(group.formula).empty());
    if (joined_vectors && group.array)
      formula.place.fail("which product of these vectors is taken first?", "add brackets");
    if (sign == Sign::cross && !has_number && (result.is_vector() || group.is_vector())) {
      result = algebra.cross(result, group);
      joined_vectors = true;
    } else if (sign == Sign::dot && result.is_vector() && group.is_vector()) {
      result = algebra.dot(result, group);
      joined_vectors = true;
    } else {
      result = algebra.multiplied(result, group);
    }
  }
  return result;
}

Quantity Interpreter::matrix_power(const Quantity& base, const GiNaC::numeric& exponent,
                                   const Place& place) {
  ArrayAlgebra algebra(place, array_work_);
  if (!exponent.is_integer()) place.fail("a matrix has only whole powers");
  if (!exponent.is_negative()) return algebra.raised(base, exponent.to_long());
  const Quantity adjugate = algebra.adjugate(base);
  const Quantity determinant = algebra.determinant(base);
  if (determinant.formula.is_zero()) place.fail("this matrix has no inverse");
  return algebra.raised(algebra.multiplied(reciprocal(determinant, place), adjugate),
                        -exponent.to_long());
}

Quantity Interpreter::list(const WrittenFormula& formula) {
  Quantities items;
  for (const WrittenFormula& operand : formula.operands) items.push_back(evaluate(operand));
  if (formula.text == "(" && items.at(0).array) {
    formula.place.fail("this could be a dot product or the rows of a matrix",
                       "write `dot(u, v)`, or a matrix in square brackets");
  }
  return ArrayAlgebra(formula.place, array_work_).list(items);
}

Quantity Interpreter::entry(const WrittenFormula& formula) {
  const Quantity whole = evaluate(formula.operands[0]);
  const std::size_t indices = formula.operands.size() - 1;
  bool exists = whole.array && (indices == 2 || (indices == 1 && whole.is_vector()));
  std::size_t slot = 0;
  for (std::size_t i = 0; exists && i < indices; ++i) {
    const long index = GiNaC::ex_to<GiNaC::numeric>(value(formula.operands[i + 1])).to_long();
    const std::size_t length = i == 0 ? whole.array->rows : whole.array->columns;
    exists = index >= 1 && std::cmp_less_equal(index, length);
    slot = slot * length + index - 1;
  }
  if (!exists) {
    formula.place.fail(
        fmt::format("{} is not an entry of `{}`, which is {}", formula.place.quoted(),
                    formula.operands[0].text, whole.description()),
        "count entries from 1, or declare another name under `parameters:`");
  }
  return whole.array->entries[slot];
}

Symbols Interpreter::symbols_of(const WrittenFormula& formula) {
  const Quantity given = evaluate(formula);
  const exvector entries = given.entries();
  const auto is_symbol = [](const ex& entry) {
    return GiNaC::is_a<GiNaC::symbol>(entry) && !vocabulary::occurs_in(entry);
  };
  if (!std::ranges::all_of(entries, is_symbol) || (given.array && !given.is_vector()) ||
      GiNaC::exset(entries.begin(), entries.end()).size() < entries.size()) {
    formula.place.fail("cannot differentiate by " + formula.place.quoted(),
                       "name a variable, or a parameter that has no value");
  }
  return Symbols(entries);
}

/// diff(F, x), diff(F, x, y) and diff(F, x, 2).
Quantity Interpreter::derivative(const WrittenFormula& formula) {
  constexpr long highest_order = 100;
  ArrayAlgebra algebra(formula.place, array_work_);
  Quantity result = evaluate(formula.operands[0]);
  Symbols by;
  for (const WrittenFormula& operand : std::span(formula.operands).subspan(1)) {
    long count = 1;
    if (operand.kind == WrittenFormula::Kind::number && !by.empty()) {
      const ex order = value(operand);
      if (!order.info(GiNaC::info_flags::posint))
        operand.place.fail(fmt::format("an order is a whole number from 1 to {}", highest_order));
      if (GiNaC::ex_to<GiNaC::numeric>(order) > highest_order)
        operand.place.refuse(fmt::format("this order is past the limit of {}", highest_order));
      count = GiNaC::ex_to<GiNaC::numeric>(order).to_long() - 1;
    } else {
      by = symbols_of(operand);
      if (name_of(by[0]) == "t" && !variables_.find(by[0]) && !holds(result, by[0], system_)) {
        operand.place.fail(
            "there is no derivative by time here, and nothing depends on a parameter `t`",
            "write `dot(grad(F), f)` with the field f, or `next(F)` for F after a step");
      }
      if (by.size() > 1)
        operand.place.fail("`diff` is by one name", "write `grad(F, v)` or `jacobian(F, v)`");
    }
    for (; count > 0; --count) {
      result = algebra.each(result, [&](const Quantity& entry) {
        return algebra.jacobian(entry, by, system_).array->entries[0];
      });
    }
  }
  return result;
}

/// By the chain rule, so that a boundary value such as u0 = 0 has a derivative too.
Quantity Interpreter::velocity(const WrittenFormula& formula) {
  return ArrayAlgebra(formula.place, array_work_)
      .each(evaluate(formula.operands[0]), [&](const Quantity& F) {
        if (GiNaC::is_a<GiNaC::symbol>(F.formula) && !variables_.find(F.formula))
          formula.place.fail(
              "`" + name_of(F.formula) + "` has a derivative here, but is not a variable",
              "add its equation, or give it a value");
        exvector terms;
        for (const auto& [i, slope] : slopes_of(F.formula, variables_))
          terms.push_back(slope * velocities_[i]);
        return measured(sum(terms), formula.place);
      });
}

Quantity Interpreter::coupled_field(const WrittenFormula& formula) {
  velocities_ = variables_.copies("'");
  exvector residuals;
  for (const WrittenFormula& equation : formula.operands)
    std::ranges::copy(evaluate(equation).entries(), std::back_inserter(residuals));
  const auto [field, determinant] =
      solved_for_velocities(residuals, velocities_, variables_, formula.place, array_work_);
  require_non_zero(determinant, formula.place);
  return field;
}

Quantity Interpreter::call(const WrittenFormula& formula) {
  const std::string& function = formula.text;
  if (function == "diff") return derivative(formula);
  if (function == "solve") return coupled_field(formula);
  if (function == "÷") {
    const ex above = value(formula.operands[0]);
    const ex below = value(formula.operands[1]);
    if (!is_rational_number(above) || !is_rational_number(below) || below.is_zero())
      formula.place.fail("Julia's `÷` drops the remainder, so it is read only between numbers",
                         "write `/` for a quotient");
    return {whole_quotient(GiNaC::ex_to<GiNaC::numeric>(above / below))};
  }
  ArrayAlgebra algebra(formula.place, array_work_);
  const Quantity first = evaluate(formula.operands[0]);
  if (function == "grad" || function == "jacobian") {
    const bool is_gradient = function == "grad";
    if (is_gradient ? first.array != nullptr : !first.is_vector()) {
      formula.place.fail(fmt::format("`{}` does not take {}", function, first.description()),
                         "a scalar has a `grad`, and a vector has a `jacobian`");
    }
    const Symbols by = formula.operands.size() == 2 ? symbols_of(formula.operands[1]) : variables_;
    if (by.empty()) formula.place.fail("there are no variables to differentiate by");
    const Quantity slopes = algebra.jacobian(first, by, system_);
    return is_gradient ? algebra.transposed(slopes) : slopes;
  }
  Quantities arguments{first};
  for (const WrittenFormula& operand : std::span(formula.operands).subspan(1))
    arguments.push_back(evaluate(operand));
  if (function == "dot") return algebra.dot(first, arguments[1]);
  if (function == "cross") return algebra.cross(first, arguments[1]);
  if (function == "diag") return algebra.diagonal(arguments);
  if (function == "transpose") return algebra.transposed(first);
  if (function == "trace") return algebra.trace(first);
  if (function == "det") return algebra.determinant(first);
  return algebra.shaped_like(first, arguments[1]);
}

}  // namespace kahan
