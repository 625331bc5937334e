#include <algorithm>

#include <flint/fmpq_mpoly_factor.h>
#include <ginac/numeric.h>

#include "algebra/arithmetic.hpp"
#include "algebra/coprime.hpp"
#include "algebra/dense_products.hpp"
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
    if (products.empty()) return zero();
    flint::SparseProducts factors;
    for (const auto& [a, b] : products) factors.emplace_back(&sparse(a), &sparse(b));
    if (auto sum = zero(); dense_sum_of_products(*sum, std::move(factors))) return sum;
    const auto fold = [&](const auto& self, std::size_t from, std::size_t to) -> Data {
      if (to - from == 1) {
        return apply(fmpq_mpoly_mul, of(products[from].first), of(products[from].second));
      }
      return add(self(self, from, (from + to) / 2), self(self, (from + to) / 2, to));
    };
    return fold(fold, 0, products.size());
  }

  [[nodiscard]] Data divide(const Data& a, const Data& b) const override {
    const auto quotient = zero();
    return fmpq_mpoly_divides(quotient->get(), of(a), of(b), context()) != 0 ? quotient : nullptr;
  }

  [[nodiscard]] Data gcd(const Data& a, const Data& b) const override {
    // FLINT's own gcd is quick on few terms, and packs many generators far better.
    const bool is_large = term_count(a) + term_count(b) > 200 && layout_.size <= 40;
    if (is_large && coprime_on_a_line(sparse(a), sparse(b))) return constant(1);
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
    const flint::Exponents exponent(sparse(a));
    for (std::size_t term = 0; term < term_count(a); ++term) {
      long total = 0;
      for (std::size_t i = from; i < to; ++i) total += exponent(term, i);
      highest = std::max(highest, total);
    }
    return highest;
  }

  [[nodiscard]] GiNaC::numeric leading_coefficient(const Data& a) const override {
    Rational leading;
    if (term_count(a) > 0) fmpq_mpoly_get_term_coeff_fmpq(leading.get(), of(a), 0, context());
    return leading.numeric();
  }

  [[nodiscard]] TermRange terms(const Data& a) const override {
    const std::size_t count = term_count(a);
    const std::size_t width = layout_.size;
    std::vector<int> exponents(count * width);
    const flint::Exponents exponent(sparse(a));
    for (std::size_t term = 0; term < count; ++term) {
      for (std::size_t i = 0; i < width; ++i)
        exponents[term * width + i] = static_cast<int>(exponent(term, i));
    }
    std::vector<std::size_t> order = layout_.sorted(exponents, count);
    return [a, width, exponents = std::move(exponents), order = std::move(order)](
               std::size_t from, std::size_t to, const TermVisitor& visit) {
      flint::Digits digits(of(a)->content);
      for (const std::size_t term : std::span(order).subspan(from, to - from)) {
        Term visited = digits.times(&sparse(a).integers()[term]);
        visited.exponents = std::span(exponents).subspan(term * width, width);
        visit(visited);
      }
    };
  }

 private:
  static const Sparse& sparse(const Data& data) { return *static_cast<const Sparse*>(data.get()); }
  static const fmpq_mpoly_struct* of(const Data& data) { return sparse(data).get(); }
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
