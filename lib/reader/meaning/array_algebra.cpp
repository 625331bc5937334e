#include "reader/meaning/array_algebra.hpp"

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include <fmt/format.h>
#include <ginac/operators.h>
#include <ginac/power.h>
#include <ginac/symbol.h>

#include "algebra/common_denominator.hpp"
#include "algebra/expression.hpp"
#include "algebra/fraction.hpp"
#include "kahan/error.hpp"
#include "reader/meaning/quantity.hpp"
#include "reader/text/source.hpp"
#include "system/derivative.hpp"
#include "system/stated.hpp"
#include "system/vocabulary.hpp"

namespace kahan {

namespace {

constexpr Count max_array_entries = 1'000'000;
constexpr Count max_array_work = 20'000'000;
constexpr std::size_t max_determinant_order = 12;

constexpr std::size_t most_stated_zeros = 400;

/// The product and quotient rules double a formula each time, though few of its terms differ. This
/// is the same function over one factored denominator, if that is shorter and cheap to find.
Quantity collected(const Quantity& F, const Place& place) {
  constexpr Count shortest = 200;
  constexpr Count longest = 30'000;
  constexpr std::size_t most_symbols = 8;
  constexpr Count highest_degree = 400;
  constexpr Count most_terms = 100'000;
  if (F.size.nodes < shortest || F.size.nodes > longest || F.size.degree > highest_degree ||
      vocabulary::occurs_in(F.formula) || symbols_in(F.formula).size() > most_symbols)
    return F;
  if (const CommonDenominator below = common_denominator_of(F.formula);
      below.degree > highest_degree || below.terms > most_terms)
    return F;
  const Fraction fraction = to_fraction(F.formula, ring_of(F.formula));
  if (fraction.numerator().term_count() > F.size.nodes) return F;
  Polynomial rest = fraction.denominator();
  exvector parts{fraction.numerator().to_ex()};
  for (const auto& [factor, exponent] : fraction.denominator().factors()) {
    parts.push_back(GiNaC::pow(factor.to_ex(), -exponent));
    for (long k = 0; k < exponent; ++k) rest = rest.divided_by(factor).value();
  }
  const Quantity shorter = measured(product(parts) / rest.to_ex(), place);
  return shorter.size.nodes < F.size.nodes ? shorter : F;
}

bool have_one_shape(const Quantity& a, const Quantity& b) {
  if (!a.array || !b.array) return !a.array && !b.array;
  return a.array->rows == b.array->rows && a.array->columns == b.array->columns;
}

}  // namespace

void ArrayAlgebra::spend(Count operations) {
  work_ = plus(work_, operations);
  if (work_ > max_array_work) {
    place_.refuse(fmt::format(
        "vectors, matrices and derivatives are past the limit of {} operations", max_array_work));
  }
}

Quantity ArrayAlgebra::matrix(std::size_t rows, std::size_t columns, const Entry& entry) {
  const Count count = kahan::times(rows, columns);
  if (count > max_array_entries)
    place_.refuse(fmt::format("this matrix is past the limit of {} entries", max_array_entries));
  spend(count);
  FormulaArray array{rows, columns};
  array.entries.reserve(count);
  FormulaSize size;
  for (std::size_t i = 0; i < count; ++i) {
    Quantity& scalar = array.entries.emplace_back(entry(i / columns, i % columns));
    ++scalar.size.depth;
    scalar.size.check(place_);
    size.nodes += scalar.size.nodes;
    size.check(place_);
  }
  return {0, size, std::make_shared<const FormulaArray>(std::move(array))};
}

Quantity ArrayAlgebra::list(const Quantities& items) {
  if (items.empty()) place_.fail("this list is empty");
  for (const Quantity& item : items) {
    if (item.array && !item.is_vector()) {
      place_.fail("a list holds scalars or the rows of a matrix, not " + item.description(),
                  "write a commutator as `A*B - B*A`");
    }
    if (!have_one_shape(item, items[0])) {
      place_.fail(fmt::format("the rows of this matrix differ: one is {}, and another {}",
                              items[0].description(), item.description()));
    }
  }
  return matrix(items.size(), items[0].array ? items[0].array->rows : 1,
                [&](std::size_t i, std::size_t j) {
                  return items[i].array ? items[i].array->entries[j] : items[i];
                });
}

Quantity ArrayAlgebra::each(const Quantity& a,
                            const std::function<Quantity(const Quantity&)>& operation) {
  if (!a.array) return operation(a);
  return matrix(a.array->rows, a.array->columns,
                [&](std::size_t i, std::size_t j) { return operation(a.array->at(i, j)); });
}

Quantity ArrayAlgebra::shaped_like(const Quantity& model, const Quantity& a) {
  if (have_one_shape(model, a)) return a;
  if (!a.array && a.formula.is_zero()) return each(model, [&](const Quantity&) { return a; });
  place_.fail(fmt::format("the two sides differ in shape: {} and {}", model.description(),
                          a.description()));
}

Quantity ArrayAlgebra::added(const Quantities& given) {
  // 0 has any shape, as in I·w′ + w × I·w = 0.
  Quantities terms = given;
  if (std::ranges::any_of(terms, [](const Quantity& term) { return term.array != nullptr; }))
    std::erase_if(terms,
                  [](const Quantity& term) { return !term.array && term.formula.is_zero(); });
  for (const Quantity& term : terms) {
    if (have_one_shape(term, terms[0])) continue;
    place_.fail(fmt::format("cannot add {} and {}", terms[0].description(), term.description()),
                term.array && terms[0].array
                    ? ""
                    : "give each vector its components, as in `v = [v1, v2, v3]`");
  }
  const auto entry = [&](std::size_t i, std::size_t j) {
    spend(terms.size());
    Accumulator total(Accumulator::Operation::sum, place_);
    for (const Quantity& term : terms) total.add(term.array ? term.array->at(i, j) : term);
    return total.result();
  };
  return terms[0].array ? matrix(terms[0].array->rows, terms[0].array->columns, entry)
                        : entry(0, 0);
}

Quantity ArrayAlgebra::times(const Quantity& a, const Quantity& b, int sign) {
  if (a.is_zero() || b.is_zero()) return {};
  spend(10 + (a.size.bits + b.size.bits) / 64);
  Accumulator both(Accumulator::Operation::product, place_);
  both.add(a);
  both.add(b);
  if (sign < 0) both.add({-1});
  return both.result();
}

/// Σₖ factor(k, 0)·factor(k, 1).
Quantity ArrayAlgebra::inner(std::size_t length, const Entry& factor) {
  spend(length);
  Accumulator total(Accumulator::Operation::sum, place_);
  for (std::size_t k = 0; k < length; ++k) {
    const Quantity term = times(factor(k, 0), factor(k, 1));
    if (!term.is_zero()) total.add(term);
  }
  return total.result();
}

Quantity ArrayAlgebra::multiplied(const Quantity& a, const Quantity& b) {
  if (!a.array) return each(b, [&](const Quantity& entry) { return times(a, entry); });
  if (!b.array) return multiplied(b, a);
  const FormulaArray& A = *a.array;
  const FormulaArray& B = *b.array;
  if (A.columns != B.rows && a.is_vector()) {
    if (b.is_vector()) {
      place_.fail("a product of two vectors could be a dot or a cross product",
                  "write `dot(u, v)` or `cross(u, v)`");
    }
    if (A.rows == B.rows) return multiplied(transposed(b), a);
  }
  if (A.columns != B.rows)
    place_.fail(fmt::format("cannot multiply {} by {}", a.description(), b.description()));
  const auto entry = [&](std::size_t i, std::size_t j) {
    return inner(A.columns, [&](std::size_t k, std::size_t side) {
      return side == 0 ? A.at(i, k) : B.at(k, j);
    });
  };
  return A.rows == 1 && B.columns == 1 && A.columns > 1 ? entry(0, 0)
                                                        : matrix(A.rows, B.columns, entry);
}

std::size_t ArrayAlgebra::order_of(const Quantity& A, const std::string& operation) const {
  if (!A.array || A.array->rows != A.array->columns) {
    place_.fail(
        operation + " needs a square matrix, not " + A.description(),
        A.is_vector() && operation == "a power" ? "for a squared length, write `dot(v, v)`" : "");
  }
  return A.array->rows;
}

Quantity ArrayAlgebra::raised(const Quantity& A, std::size_t exponent) {
  Quantity result = diagonal(Quantities(order_of(A, "a power"), Quantity{1}));
  for (std::size_t i = 0; i < exponent; ++i) result = multiplied(result, A);
  return result;
}

Quantity ArrayAlgebra::dot(const Quantity& a, const Quantity& b) {
  if (!a.is_vector() || !have_one_shape(a, b)) {
    place_.fail(fmt::format("a dot product needs two vectors of one length, not {} and {}",
                            a.description(), b.description()),
                a.array && b.array ? "" : "give each its components, as in `v = [v1, v2, v3]`");
  }
  return inner(a.array->rows, [&](std::size_t k, std::size_t side) {
    return (side == 0 ? a : b).array->entries[k];
  });
}

Quantity ArrayAlgebra::cross(const Quantity& a, const Quantity& b) {
  if (!a.is_vector() || a.array->rows != 3 || !have_one_shape(a, b)) {
    place_.fail(fmt::format("a cross product needs two vectors of 3 entries, not {} and {}",
                            a.description(), b.description()),
                a.array && b.array ? "" : "give each its components, as in `v = [v1, v2, v3]`");
  }
  const Quantities& u = a.array->entries;
  const Quantities& v = b.array->entries;
  return matrix(3, 1, [&](std::size_t i, std::size_t) {
    const std::size_t j = (i + 1) % 3;
    const std::size_t k = (i + 2) % 3;
    return added({times(u[j], v[k]), times(u[k], v[j], -1)});
  });
}

Quantity ArrayAlgebra::diagonal(const Quantities& arguments) {
  const Quantity entries =
      arguments.size() == 1 && arguments[0].array ? arguments[0] : list(arguments);
  if (!entries.is_vector()) place_.fail("`diag` takes scalars, or one vector");
  const std::size_t n = entries.array->rows;
  return matrix(n, n, [&](std::size_t i, std::size_t j) {
    return i == j ? entries.array->entries[i] : Quantity{};
  });
}

Quantity ArrayAlgebra::transposed(const Quantity& A) {
  if (!A.array) place_.fail("only a vector or a matrix has a transpose, and this is a scalar");
  return matrix(A.array->columns, A.array->rows,
                [&](std::size_t i, std::size_t j) { return A.array->at(j, i); });
}

Quantity ArrayAlgebra::trace(const Quantity& A) {
  Quantities entries;
  for (std::size_t i = order_of(A, "`trace`"); i-- > 0;) entries.push_back(A.array->at(i, i));
  return added(entries);
}

/// By minors: those of the first rows, for each set of columns, one row after another.
Quantity ArrayAlgebra::determinant(const Quantity& A) {
  const std::size_t n = order_of(A, "`det`");
  if (n > max_determinant_order)
    place_.refuse(fmt::format("a determinant is past the limit of {} rows", max_determinant_order));
  std::map<std::uint32_t, Quantities> minors{{0, {Quantity{1}}}};
  for (std::size_t i = 0; i < n; ++i) {
    for (const auto& [columns, terms] : std::exchange(minors, {})) {
      const Quantity smaller = added(terms);
      for (std::size_t j = 0; j < n; ++j) {
        if ((columns >> j) % 2 == 1 || A.array->at(i, j).is_zero()) continue;
        const int sign = std::popcount(columns >> j) % 2 == 0 ? 1 : -1;
        minors[columns | (1U << j)].push_back(times(smaller, A.array->at(i, j), sign));
      }
    }
  }
  return minors.empty() ? Quantity{} : added(minors.begin()->second);
}

Quantity ArrayAlgebra::adjugate(const Quantity& A) {
  const std::size_t n = order_of(A, "a power");
  return matrix(n, n, [&](std::size_t i, std::size_t j) {
    const Quantity rest = matrix(n - 1, n - 1, [&](std::size_t k, std::size_t l) {
      return A.array->at(k < j ? k : k + 1, l < i ? l : l + 1);
    });
    return times(determinant(rest), {1}, (i + j) % 2 == 0 ? 1 : -1);
  });
}

/// Term by term, so that a lattice's gradient costs no more than its Hamiltonian.
Quantities ArrayAlgebra::gradient(const Quantity& F, const Symbols& symbols, const System* system,
                                  bool states_zeros) {
  std::vector<exvector> slopes(symbols.size());
  const auto cost = [](const FormulaSize& size) {
    return kahan::times(size.nodes, std::min(size.degree, size.nodes)) / 4 + 1;
  };
  if (vocabulary::occurs_in(F.formula)) {
    if (system == nullptr) place_.fail("`next`, `D` and `Htilde` belong in claims only");
    spend(kahan::times(cost(F.size), symbols.size()));
    try {
      for (std::size_t i = 0; i < symbols.size(); ++i)
        slopes[i] = {derivative_of(F.formula, symbols[i], *system)};
    } catch (const LimitError& error) {
      place_.refuse(error.what());
    }
  } else {
    // All is paid for before any term is differentiated, so that a refusal comes at once.
    for (const ex& term : summands(F.formula)) {
      const Count each_slope = cost(measured(term, place_).size);
      for (const ex& symbol : symbols_in(term)) {
        const auto i = symbols.find(symbol);
        if (!i) continue;
        spend(each_slope);
        slopes[*i].push_back(term);
      }
    }
    for (std::size_t i = 0; i < symbols.size(); ++i) {
      for (ex& term : slopes[i]) term = term.diff(GiNaC::ex_to<GiNaC::symbol>(symbols[i]));
    }
  }
  Quantities result;
  const Quantity operand{F.formula, F.size, {}, F.as_stated()};
  for (std::size_t i = 0; i < symbols.size(); ++i) {
    Quantity slope = measured(sum(slopes[i]), place_);
    if (operand.stated->order > 0) slope = collected(slope, place_);
    // In a large matrix, an entry that does not hold the symbol stays a plain zero.
    const bool is_stated = states_zeros || F.stated || !slopes[i].empty();
    result.push_back(
        is_stated ? stated_as(StatedFormula::Kind::derivative, {&operand, 1}, slope, symbols[i])
                  : slope);
    spend(result.back().size.nodes);
  }
  return result;
}

Quantity ArrayAlgebra::jacobian(const Quantity& F, const Symbols& symbols, const System* system) {
  Quantities row;
  const std::size_t rows = F.array ? F.array->entries.size() : 1;
  return matrix(rows, symbols.size(), [&](std::size_t i, std::size_t j) {
    if (j == 0)
      row = gradient(F.array ? F.array->entries[i] : F, symbols, system,
                     rows * symbols.size() <= most_stated_zeros);
    return row[j];
  });
}

}  // namespace kahan
