#include "checker/algebra.hpp"

#include <algorithm>
#include <utility>

#include <cln/integer.h>
#include <cln/numtheory.h>
#include <ginac/add.h>
#include <ginac/mul.h>
#include <ginac/numeric.h>
#include <ginac/operators.h>
#include <ginac/power.h>
#include <ginac/symbol.h>

#include "checker/syntax.hpp"

namespace kahan::checker {

using GiNaC::ex_to;
using GiNaC::is_a;
using GiNaC::numeric;

namespace {

exvector factors_of(const ex& formula) {
  return is_a<GiNaC::mul>(formula) ? exvector(formula.begin(), formula.end()) : exvector{formula};
}

/// As a base and an integer exponent; a root is a base.
std::pair<ex, long> as_power(const ex& formula) {
  if (!is_a<GiNaC::power>(formula) || !formula.op(1).info(GiNaC::info_flags::integer))
    return {formula, 1};
  require(abs(ex_to<numeric>(formula.op(1))) < 10'000'000, "a power is too high");
  return {formula.op(0), ex_to<numeric>(formula.op(1)).to_long()};
}

/// The same function as a product of integer powers of polynomials.
ex together(const ex& formula) {
  if (!is_a<GiNaC::add>(formula)) {
    exvector factors = factors_of(formula);
    bool changed = false;
    for (ex& factor : factors) {
      const auto [base, exponent] = as_power(factor);
      if (is_a<GiNaC::add>(base)) factor = pow(together(base), exponent);
      changed = changed || is_a<GiNaC::add>(base);
    }
    return changed ? GiNaC::mul(factors) : formula;
  }
  exvector terms;
  ByFormula<long> divisors;
  for (const ex& term : formula) {
    terms.push_back(together(term));
    for (const ex& factor : factors_of(terms.back())) {
      const auto [base, exponent] = as_power(factor);
      if (exponent < 0) divisors[base] = std::max(divisors[base], -exponent);
    }
  }
  ex common = 1;
  for (const auto& [base, exponent] : divisors) common *= pow(base, exponent);
  if (divisors.empty()) return GiNaC::add(terms);
  // GiNaC cannot be relied on to cancel a sum with complex coefficients, so nothing is divided.
  for (ex& term : terms) {
    ByFormula<long> missing = divisors;
    exvector factors;
    for (const ex& factor : factors_of(term)) {
      const auto [base, exponent] = as_power(factor);
      if (exponent < 0) missing[base] += exponent;
      if (exponent > 0) factors.push_back(factor);
    }
    for (const auto& [base, exponent] : missing) factors.push_back(pow(base, exponent));
    term = GiNaC::mul(factors);
  }
  return GiNaC::add(terms) / common;
}

}  // namespace

exvector terms_of(const ex& formula) {
  return is_a<GiNaC::add>(formula) ? exvector(formula.begin(), formula.end()) : exvector{formula};
}

GiNaC::exset symbols_of(const ex& formula) {
  GiNaC::exset symbols;
  for (auto part = formula.preorder_begin(); part != formula.preorder_end(); ++part) {
    if (is_a<GiNaC::symbol>(*part)) symbols.insert(*part);
  }
  return symbols;
}

void Expander::spend(std::uint64_t work) {
  require(work <= budget_, "it needs more work than was allowed");
  budget_ -= work;
}

ex Expander::numerator(const ex& formula) {
  ex result = 1;
  for (const ex& factor : factors_of(together(formula))) {
    if (as_power(factor).second > 0) result = times(result, expanded(factor));
  }
  return result;
}

ex Expander::expanded(const ex& polynomial) {
  if (is_a<GiNaC::add>(polynomial)) {
    exvector terms = terms_of(polynomial);
    for (ex& term : terms) term = expanded(term);
    return GiNaC::add(terms);
  }
  ex sums = 1;
  exvector others;
  for (const ex& factor : factors_of(polynomial)) {
    const auto [base, exponent] = as_power(factor);
    if (is_a<GiNaC::add>(base) && exponent > 0) {
      const ex sum = expanded(base);
      for (long i = 0; i < exponent; ++i) sums = times(sums, sum);
    } else {
      others.push_back(factor);
    }
  }
  return times(sums, GiNaC::mul(others));
}

/// GiNaC's own `expand` takes time quadratic in the longer factor.
ex Expander::times(const ex& a, const ex& b) {
  if (a.is_equal(1) || b.is_equal(1)) return a.is_equal(1) ? b : a;
  exvector shorter = terms_of(a);
  exvector longer = terms_of(b);
  if (shorter.size() > longer.size()) shorter.swap(longer);
  spend(shorter.size() * longer.size());
  ex total = 0;
  exvector products;
  for (const ex& left : shorter) {
    for (const ex& right : longer) products.push_back(left * right);
    if (products.size() >= total.nops()) total += GiNaC::add(std::exchange(products, {}));
  }
  return total + GiNaC::add(products);
}

Residues::Residues(std::uint64_t seed, const std::set<long>& radicands) {
  require(radicands.size() <= 13, "there are too many square roots");
  for (cln::cl_I p = cln::cl_I(seed / 8) + (cln::cl_I(1) << 61);; p = p + 1) {
    p = cln::nextprobprime(p);
    const auto is_square = [&](long radicand) { return cln::jacobi(radicand, p) == 1; };
    if (!std::ranges::all_of(radicands, is_square)) continue;
    ring_ = cln::find_modint_ring(p);
    for (const long radicand : radicands)
      roots_.emplace(radicand, cln::sqrt_mod_p(ring_, number(radicand)).solution[0]);
    return;
  }
}

Residue Residues::value(const ex& formula, const ByFormula<Residue>& symbols) const {
  const auto inverse = [](const Residue& divisor) -> Residue {
    require(!cln::zerop(divisor), "a denominator vanishes at the point");
    return cln::recip(divisor);
  };
  const auto rational = [&](const numeric& q) {
    return ring_->canonhom(cln::the<cln::cl_I>(q.numer().to_cl_N())) *
           inverse(ring_->canonhom(cln::the<cln::cl_I>(q.denom().to_cl_N())));
  };
  if (is_a<GiNaC::symbol>(formula)) {
    require(symbols.contains(formula), "a symbol has no value at the point");
    return symbols.at(formula);
  }
  if (is_a<numeric>(formula)) {
    const auto& z = ex_to<numeric>(formula);
    return z.is_real() ? rational(z) : rational(z.real()) + rational(z.imag()) * roots_.at(-1);
  }
  if (is_a<GiNaC::power>(formula)) {
    const bool is_root = !formula.op(1).info(GiNaC::info_flags::integer);
    const Residue base = is_root ? roots_.at(ex_to<numeric>(formula.op(0)).to_long())
                                 : value(formula.op(0), symbols);
    const numeric exponent = ex_to<numeric>(formula.op(1)).numer();
    return cln::expt_pos(exponent < 0 ? inverse(base) : base,
                         cln::the<cln::cl_I>(abs(exponent).to_cl_N()));
  }
  const bool is_sum = is_a<GiNaC::add>(formula);
  Residue result = number(is_sum ? 0 : 1);
  for (const ex& operand : formula)
    result = is_sum ? result + value(operand, symbols) : result * value(operand, symbols);
  return result;
}

LinearSystem::LinearSystem(const Residues& residues, std::vector<Row> rows)
    : determinant_(residues.number(1)) {
  for (Row& row : rows) {
    while (!row.empty() &&
           (cln::zerop(row.begin()->second) || pivots_.contains(row.begin()->first))) {
      const auto [first, multiple] = *row.begin();
      if (!cln::zerop(multiple)) {
        for (const auto& [j, entry] : pivots_.at(first)) {
          Residue& target = row.try_emplace(j, residues.number(0)).first->second;
          target = target - multiple * entry;
        }
      }
      row.erase(first);
    }
    if (row.empty() || row.begin()->first == rows.size()) {
      determinant_ = residues.number(0);
      continue;
    }
    const auto [first, lead] = *row.begin();
    const bool is_odd = std::distance(pivots_.upper_bound(first), pivots_.end()) % 2 == 1;
    determinant_ = determinant_ * (is_odd ? -lead : lead);
    const Residue inverse = cln::recip(lead);
    for (auto& item : row) item.second = item.second * inverse;
    pivots_.emplace(first, std::move(row));
  }
}

std::vector<Residue> LinearSystem::solution() const {
  const std::size_t n = pivots_.size();
  std::vector<Residue> x(n, determinant_.ring()->zero());
  for (std::size_t i = n; i-- > 0;) {
    for (const auto& [j, entry] : pivots_.at(i)) {
      if (j > i) x[i] = j == n ? x[i] + entry : x[i] - entry * x[j];
    }
  }
  return x;
}

}  // namespace kahan::checker
