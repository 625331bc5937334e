#include "algebra/expression.hpp"

#include <algorithm>
#include <bit>
#include <cctype>
#include <cstddef>
#include <utility>

#include <flint/flint.h>
#include <flint/ulong_extras.h>
#include <ginac/ginac.h>

#include "algebra/monomials.hpp"
#include "kahan/error.hpp"

namespace kahan {

using GiNaC::ex_to;
using GiNaC::is_a;
using GiNaC::numeric;

namespace {

std::vector<std::pair<Radicand, int>> prime_factors(std::int64_t positive) {
  n_factor_t found;
  n_factor_init(&found);
  n_factor(&found, positive, 1);
  std::vector<std::pair<Radicand, int>> result;
  result.reserve(found.num);
  for (int i = 0; i < found.num; ++i) result.emplace_back(found.p[i], found.exp[i]);
  return result;
}

void collect_symbols(const ex& formula, GiNaC::exset& symbols) {
  if (is_a<GiNaC::symbol>(formula)) symbols.insert(formula);
  for (const ex& operand : formula) collect_symbols(operand, symbols);
}

ex square_root_of_integer(const numeric& integer) {
  if (const numeric root = GiNaC::isqrt(integer); root * root == integer) return root;
  if (integer.int_length() > 62) {
    throw LimitError("a number under a square root is past the limit of 18 digits");
  }
  ex root = 1;
  for (const auto& [prime, exponent] : prime_factors(integer.to_long())) {
    root *= GiNaC::pow(root_of(prime), exponent);
  }
  return root;
}

/// multiple · monomial / variable, built as one product.
ex lowered(const ex& monomial, const ex& variable, const numeric& multiple) {
  if (monomial.is_equal(variable)) return multiple;
  GiNaC::epvector powers;
  for_each_power(monomial, [&](const ex& base, const ex& exponent) {
    if (!base.is_equal(variable)) {
      powers.emplace_back(base, exponent);
    } else if (!exponent.is_equal(1)) {
      powers.emplace_back(base, exponent - 1);
    }
  });
  const bool has_number = GiNaC::is_exactly_a<GiNaC::mul>(monomial);
  return GiNaC::dynallocate<GiNaC::mul>(
      std::move(powers), has_number ? StoredPairs::number_in(monomial) * multiple : ex(multiple));
}

}  // namespace

Symbols::Symbols(exvector symbols)
    : list_(std::move(symbols)), slots_(std::bit_ceil(2 * list_.size() + 1)) {
  for (std::size_t i = 0; i < list_.size(); ++i) {
    std::size_t slot = list_[i].gethash() & (slots_.size() - 1);
    while (slots_[slot] != 0) slot = (slot + 1) & (slots_.size() - 1);
    slots_[slot] = i + 1;
  }
}

std::optional<std::size_t> Symbols::find(const ex& symbol) const {
  if (slots_.empty()) return std::nullopt;
  const std::size_t mask = slots_.size() - 1;
  for (std::size_t slot = symbol.gethash() & mask; slots_[slot] != 0; slot = (slot + 1) & mask) {
    if (list_[slots_[slot] - 1].is_equal(symbol)) return slots_[slot] - 1;
  }
  return std::nullopt;
}

bool Symbols::occur_in(const ex& formula) const {
  if (is_a<GiNaC::symbol>(formula)) return find(formula).has_value();
  return std::any_of(formula.begin(), formula.end(), [&](const ex& e) { return occur_in(e); });
}

exmap Symbols::to(const exvector& values) const {
  exmap substitution;
  for (std::size_t i = 0; i < size(); ++i) substitution.emplace(list_[i], values.at(i));
  return substitution;
}

Symbols Symbols::copies(const std::string& suffix) const {
  exvector copies;
  for (const ex& symbol : list_) copies.emplace_back(GiNaC::symbol(name_of(symbol) + suffix));
  return Symbols(std::move(copies));
}

std::string name_of(const ex& symbol) { return ex_to<GiNaC::symbol>(symbol).get_name(); }

bool in_natural_order(const std::string& a, const std::string& b) {
  const auto digits_from = [](const std::string& text, std::size_t at) {
    return std::min(text.find_first_not_of("0123456789", at), text.size()) - at;
  };
  for (std::size_t i = 0; i < a.size() && i < b.size(); ++i) {
    const std::size_t m = digits_from(a, i);
    const std::size_t n = digits_from(b, i);
    if (m > 0 && n > 0 && m != n) return m < n;
    if (a[i] != b[i]) return a[i] < b[i];
  }
  return a.size() < b.size();
}

exvector symbols_in(const ex& formula) {
  GiNaC::exset found;
  collect_symbols(formula, found);
  exvector symbols(found.begin(), found.end());
  std::sort(symbols.begin(), symbols.end(),
            [](const ex& a, const ex& b) { return in_natural_order(name_of(a), name_of(b)); });
  return symbols;
}

void collect_radicands(const ex& formula, Radicands& radicands) {
  if (GiNaC::is_exactly_a<GiNaC::symbol>(formula)) return;
  const auto in_power = [&](const ex& base, const ex& exponent) {
    if (exponent.info(GiNaC::info_flags::integer)) return collect_radicands(base, radicands);
    radicands.insert(ex_to<numeric>(base).to_long());
  };
  if (GiNaC::is_exactly_a<numeric>(formula)) {
    if (!ex_to<numeric>(formula).is_real()) radicands.insert(-1);
  } else if (GiNaC::is_exactly_a<GiNaC::add>(formula)) {
    for_each_summand(formula, [&](const ex& monomial, const ex& number) {
      collect_radicands(monomial, radicands);
      collect_radicands(number, radicands);
    });
  } else if (GiNaC::is_exactly_a<GiNaC::mul>(formula)) {
    for_each_power(formula, in_power);
    collect_radicands(StoredPairs::number_in(formula), radicands);
  } else if (GiNaC::is_exactly_a<GiNaC::power>(formula)) {
    in_power(formula.op(0), formula.op(1));
  } else {
    for (const ex& operand : formula) collect_radicands(operand, radicands);
  }
}

ex root_of(Radicand radicand) {
  return radicand == -1 ? ex(GiNaC::I) : GiNaC::sqrt(ex(numeric(radicand)));
}

ex square_root(const numeric& rational) {
  if (rational.is_negative()) return GiNaC::I * square_root(-rational);
  return square_root_of_integer(rational.numer()) / square_root_of_integer(rational.denom());
}

WholePower as_whole_power(const ex& factor) {
  if (!is_a<GiNaC::power>(factor) || !factor.op(1).info(GiNaC::info_flags::integer))
    return {factor, 1};
  return {factor.op(0), ex_to<numeric>(factor.op(1)).to_long()};
}

exvector summands(const ex& formula) {
  if (is_a<GiNaC::add>(formula)) return {formula.begin(), formula.end()};
  return formula.is_zero() ? exvector() : exvector(1, formula);
}

exvector factors(const ex& formula) {
  return is_a<GiNaC::mul>(formula) ? exvector(formula.begin(), formula.end())
                                   : exvector(1, formula);
}

ex sum(const exvector& terms) { return GiNaC::dynallocate<GiNaC::add>(terms); }

ex product(const exvector& terms) { return GiNaC::dynallocate<GiNaC::mul>(terms); }

ex dot(const exvector& a, const exvector& b) {
  exvector terms;
  for (std::size_t i = 0; i < a.size(); ++i) terms.push_back(a[i] * b.at(i));
  return sum(terms);
}

exvector times(const SparseMatrix& matrix, const exvector& vector) {
  exvector result;
  for (const SparseRow& row : matrix) {
    exvector terms;
    for (const auto& [column, value] : row) terms.push_back(value * vector.at(column));
    result.push_back(sum(terms).expand());
  }
  return result;
}

ex entry(const SparseRow& row, std::size_t column) {
  const auto found = row.find(column);
  return found == row.end() ? ex(0) : found->second;
}

ex substitute(const ex& formula, const exmap& values) {
  // GiNaC's `subs` scans the whole map at every sum and product, which a lattice cannot afford.
  struct Substitution : GiNaC::map_function {
    explicit Substitution(const exmap& given) : values(given) {}
    ex operator()(const ex& part) override {
      if (part.nops() > 0) return part.map(*this);
      const auto found = GiNaC::is_a<GiNaC::symbol>(part) ? values.find(part) : values.end();
      return found == values.end() ? part : found->second;
    }
    const exmap& values;
  } substitution(values);
  return substitution(formula);
}

exvector substitute(const exvector& formulas, const exmap& values) {
  exvector result;
  for (const ex& formula : formulas) result.push_back(substitute(formula, values));
  return result;
}

SparseRow derivatives(const ex& polynomial, const Symbols& variables) {
  std::vector<std::pair<std::size_t, ex>> parts;
  for_each_summand(polynomial, [&](const ex& monomial, const ex& number) {
    for_each_power(monomial, [&](const ex& base, const ex& exponent) {
      if (const auto i = variables.find(base))
        parts.emplace_back(
            *i, lowered(monomial, base, ex_to<numeric>(number).mul(ex_to<numeric>(exponent))));
    });
  });
  std::ranges::sort(parts, {}, [](const auto& part) { return part.first; });
  SparseRow row;
  for (auto part = parts.begin(); part != parts.end();) {
    const std::size_t i = part->first;
    exvector terms;
    for (; part != parts.end() && part->first == i; ++part) terms.push_back(part->second);
    row.emplace_hint(row.end(), i, terms.size() == 1 ? terms[0] : sum(terms));
  }
  return row;
}

exvector gradient(const ex& polynomial, const Symbols& variables) {
  exvector result(variables.size());
  for (const auto& [i, derivative] : derivatives(polynomial, variables)) result[i] = derivative;
  return result;
}

SparseMatrix jacobian(const exvector& polynomials, const Symbols& variables) {
  SparseMatrix rows;
  for (const ex& polynomial : polynomials) rows.push_back(derivatives(polynomial, variables));
  return rows;
}

SparseRow slopes_of(const ex& formula, const Symbols& variables) {
  SparseRow slopes;
  for (const ex& x : symbols_in(formula)) {
    if (const auto i = variables.find(x)) slopes[*i] = formula.diff(GiNaC::ex_to<GiNaC::symbol>(x));
  }
  return slopes;
}

exvector homogeneous_parts(const ex& polynomial, const Symbols& variables) {
  std::vector<exvector> terms;
  for (const ex& term : summands(polynomial)) {
    std::size_t degree = 0;
    for (const ex& factor : factors(term)) {
      const ex base = is_a<GiNaC::power>(factor) ? factor.op(0) : factor;
      if (variables.find(base)) degree += factor.degree(base);
    }
    terms.resize(std::max(terms.size(), degree + 1));
    terms[degree].push_back(term);
  }
  exvector parts;
  for (const exvector& part : terms) parts.push_back(sum(part));
  return parts;
}

}  // namespace kahan
