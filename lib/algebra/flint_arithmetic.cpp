#include <algorithm>
#include <numeric>

#include <flint/fmpq_mpoly_factor.h>
#include <ginac/numeric.h>

#include "algebra/arithmetic.hpp"
#include "algebra/flint_types.hpp"
#include "kahan/error.hpp"

namespace kahan {

namespace {

using flint::Rational;
using flint::Sparse;

/// Polynomials as FLINT's sparse `fmpq_mpoly`.
class FlintArithmetic final : public Arithmetic {
 public:
  explicit FlintArithmetic(const Layout& layout)
      : layout_(layout), context_(std::make_shared<flint::Context>(layout.size)) {}

  [[nodiscard]] Data constant(const GiNaC::numeric& rational) const override {
    return apply(fmpq_mpoly_set_fmpq, Rational(rational).get());
  }
  [[nodiscard]] Data generator(std::size_t i) const override { return apply(fmpq_mpoly_gen, i); }
  [[nodiscard]] Data add(const Data& a, const Data& b) const override {
    return apply(fmpq_mpoly_add, of(a), of(b));
  }
  [[nodiscard]] Data subtract(const Data& a, const Data& b) const override {
    return apply(fmpq_mpoly_sub, of(a), of(b));
  }

  [[nodiscard]] Data sum_of_products(const Products& products) const override {
    const auto fold = [&](const auto& self, std::size_t from, std::size_t to) -> Data {
      if (to - from == 1) {
        return apply(fmpq_mpoly_mul, of(products[from].first), of(products[from].second));
      }
      return add(self(self, from, (from + to) / 2), self(self, (from + to) / 2, to));
    };
    return products.empty() ? zero() : fold(fold, 0, products.size());
  }

  [[nodiscard]] Data divide(const Data& a, const Data& b) const override {
    const auto quotient = zero();
    return fmpq_mpoly_divides(quotient->get(), of(a), of(b), context()) != 0 ? quotient : nullptr;
  }

  [[nodiscard]] Data gcd(const Data& a, const Data& b) const override {
    auto divisor = zero();
    if (fmpq_mpoly_gcd(divisor->get(), of(a), of(b), context()) == 0) {
      throw LimitError("the exponents are too large for a greatest common divisor");
    }
    return divisor;
  }

  [[nodiscard]] std::vector<std::pair<Data, long>> factor(const Data& a) const override {
    fmpq_mpoly_factor_struct found{};
    fmpq_mpoly_factor_init(&found, context());
    std::vector<std::pair<Data, long>> result;
    if (fmpq_mpoly_factor(&found, of(a), context()) == 0) {
      result.emplace_back(a, 1);
    } else {
      for (long i = 0; i < found.num; ++i) {
        result.emplace_back(apply(fmpq_mpoly_set, found.poly + i), fmpz_get_si(found.exp + i));
      }
    }
    fmpq_mpoly_factor_clear(&found, context());
    return result;
  }

  [[nodiscard]] Data derivative(const Data& a, std::size_t i) const override {
    return apply(fmpq_mpoly_derivative, of(a), i);
  }

  [[nodiscard]] Data coefficient(const Data& a, std::size_t i, long power) const override {
    const auto generator = static_cast<slong>(i);
    const auto exponent = static_cast<ulong>(power);
    return apply(fmpq_mpoly_get_coeff_vars_ui, of(a), &generator, &exponent, 1);
  }

  [[nodiscard]] std::size_t term_count(const Data& a) const override {
    return fmpq_mpoly_length(of(a), context());
  }

  [[nodiscard]] long degree(const Data& a, std::size_t from, std::size_t to) const override {
    if (from == to || term_count(a) == 0) return 0;
    if (to == from + 1) return fmpq_mpoly_degree_si(of(a), static_cast<slong>(from), context());
    long highest = 0;
    std::vector<slong> exponents(layout_.size);
    const auto part = std::span(exponents).subspan(from, to - from);
    for (slong term = 0; term < fmpq_mpoly_length(of(a), context()); ++term) {
      fmpq_mpoly_get_term_exp_si(exponents.data(), of(a), term, context());
      highest = std::max(highest, std::accumulate(part.begin(), part.end(), 0L));
    }
    return highest;
  }

  [[nodiscard]] GiNaC::numeric leading_coefficient(const Data& a) const override {
    Rational leading;
    if (term_count(a) > 0) fmpq_mpoly_get_term_coeff_fmpq(leading.get(), of(a), 0, context());
    return leading.numeric();
  }

  void for_each_term(const Data& a, const TermVisitor& visit) const override {
    const std::size_t count = term_count(a);
    const std::size_t width = layout_.size;
    std::vector<int> exponents(count * width);
    std::vector<slong> row(width + 1);
    for (std::size_t term = 0; term < count; ++term) {
      fmpq_mpoly_get_term_exp_si(row.data(), of(a), static_cast<slong>(term), context());
      for (std::size_t i = 0; i < width; ++i)
        exponents[term * width + i] = static_cast<int>(row[i]);
    }
    Rational c;
    std::string numerator;
    std::string denominator;
    for (const std::size_t term : layout_.sorted(exponents, count)) {
      fmpq_mpoly_get_term_coeff_fmpq(c.get(), of(a), static_cast<slong>(term), context());
      flint::write_digits(fmpq_numref(c.get()), numerator);
      flint::write_digits(fmpq_denref(c.get()), denominator);
      visit({fmpq_sgn(c.get()) < 0, numerator, denominator,
             std::span(exponents).subspan(term * width, width)});
    }
  }

 private:
  static const fmpq_mpoly_struct* of(const Data& data) {
    return static_cast<const Sparse*>(data.get())->get();
  }
  [[nodiscard]] const fmpq_mpoly_ctx_struct* context() const { return context_->get(); }
  [[nodiscard]] std::shared_ptr<Sparse> zero() const { return std::make_shared<Sparse>(context_); }

  template <class Operation, class... Arguments>
  [[nodiscard]] Data apply(Operation operation, Arguments... arguments) const {
    auto result = zero();
    operation(result->get(), arguments..., context());
    return result;
  }

  Layout layout_;
  std::shared_ptr<const flint::Context> context_;
};

}  // namespace

std::unique_ptr<Arithmetic> flint_arithmetic(const Layout& layout) {
  return std::make_unique<FlintArithmetic>(layout);
}

}  // namespace kahan
