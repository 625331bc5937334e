#include <algorithm>
#include <cstddef>
#include <memory>
#include <utility>
#include <vector>

#include <flint/fmpq_mpoly_factor.h>
#include <ginac/numeric.h>

#include "algebra/arithmetic.hpp"
#include "algebra/kernel/coprime.hpp"
#include "algebra/kernel/products.hpp"
#include "algebra/kernel/sparse_terms.hpp"
#include "kahan/error.hpp"

namespace kahan {

namespace {

using flint::DualForm;
using flint::Rational;
using flint::Sparse;

/// Polynomials as FLINT's sparse `fmpq_mpoly`, or graded where they are dense. What has no graded
/// version here converts to the sparse form.
class FlintArithmetic final : public Arithmetic {
 public:
  explicit FlintArithmetic(const Layout& layout) : ring_(layout) {}

  [[nodiscard]] Data constant(const GiNaC::numeric& rational) const override {
    return apply(fmpq_mpoly_set_fmpq, Rational(rational).get());
  }
  [[nodiscard]] Data generator(std::size_t i) const override { return apply(fmpq_mpoly_gen, i); }
  [[nodiscard]] Data add(const Data& a, const Data& b) const override {
    return are_sparse(a, b) ? apply(fmpq_mpoly_add, of(a), of(b)) : plus_multiple(a, 1, b);
  }
  [[nodiscard]] Data subtract(const Data& a, const Data& b) const override {
    return are_sparse(a, b) ? apply(fmpq_mpoly_sub, of(a), of(b)) : plus_multiple(a, -1, b);
  }

  [[nodiscard]] std::vector<Data> sums_of_products(
      const std::vector<Products>& sums) const override {
    std::vector<flint::Factors> all;
    for (const Products& products : sums) {
      flint::Factors& factors = all.emplace_back();
      for (const auto& [a, b] : products) factors.emplace_back(&forms(a), &forms(b));
    }
    std::vector<Data> results;
    for (DualForm& result : flint::sums_of_products(all, ring_))
      results.push_back(wrap(std::move(result)));
    return results;
  }

  [[nodiscard]] Data divide(const Data& a, const Data& b) const override {
    Sparse quotient(ring_.context);
    if (fmpq_mpoly_divides(quotient.get(), of(a), of(b), context()) == 0) return nullptr;
    return wrap(std::move(quotient));
  }

  [[nodiscard]] Data gcd(const Data& a, const Data& b) const override {
    // FLINT's own gcd is quick on few terms, and packs many generators far better.
    const bool is_large = term_count(a) + term_count(b) > 200 && ring_.layout.size <= 64;
    if (is_large && coprime_on_a_line(forms(a), forms(b), ring_)) return constant(1);
    Sparse divisor(ring_.context);
    if (fmpq_mpoly_gcd(divisor.get(), of(a), of(b), context()) == 0) {
      throw LimitError("the exponents are too large for a greatest common divisor");
    }
    return wrap(std::move(divisor));
  }

  [[nodiscard]] std::vector<std::pair<Data, long>> factor(const Data& a) const override {
    fmpq_mpoly_factor_struct found{};
    fmpq_mpoly_factor_init(&found, context());
    std::vector<std::pair<Data, long>> result;
    const bool succeeded = fmpq_mpoly_factor(&found, of(a), context()) != 0;
    for (long i = 0; succeeded && i < found.num; ++i)
      result.emplace_back(apply(fmpq_mpoly_set, found.poly + i), fmpz_get_si(found.exp + i));
    fmpq_mpoly_factor_clear(&found, context());
    if (!succeeded) throw LimitError("the exponents are too large for a factorisation");
    return result;
  }

  [[nodiscard]] Data derivative(const Data& a, std::size_t i) const override {
    return apply(fmpq_mpoly_derivative, of(a), i);
  }

  [[nodiscard]] Data coefficient(const Data& a, std::size_t i, long power) const override {
    if (graded(a) != nullptr && i >= ring_.layout.variables_end)
      return wrap(graded(a)->coefficient(i, power));
    const auto generator = static_cast<slong>(i);
    const auto exponent = static_cast<ulong>(power);
    return apply(fmpq_mpoly_get_coeff_vars_ui, of(a), &generator, &exponent, 1);
  }

  [[nodiscard]] std::size_t term_count(const Data& a) const override {
    return forms(a).term_count();
  }

  [[nodiscard]] bool is_rational(const Data& a) const override {
    if (graded(a) != nullptr) return graded(a)->degree(0, ring_.layout.size) == 0;
    return fmpq_mpoly_is_fmpq(of(a), context()) != 0;
  }

  [[nodiscard]] long degree(const Data& a, std::size_t from, std::size_t to) const override {
    if (from == to || term_count(a) == 0) return 0;
    const std::size_t n = ring_.layout.variables_end;
    if (graded(a) != nullptr && (from >= n || (from == 0 && to >= n)))
      return graded(a)->degree(from, to);
    if (to == from + 1) return fmpq_mpoly_degree_si(of(a), static_cast<slong>(from), context());
    long highest = 0;
    const flint::PackedExponents exponent(sparse(a));
    for (std::size_t term = 0; term < term_count(a); ++term) {
      long total = 0;
      for (std::size_t i = from; i < to; ++i) total += exponent(term, i);
      highest = std::max(highest, total);
    }
    return highest;
  }

  [[nodiscard]] GiNaC::numeric leading_coefficient(const Data& a) const override {
    if (graded(a) != nullptr) return graded(a)->leading_coefficient().numeric();
    Rational leading;
    if (term_count(a) > 0) fmpq_mpoly_get_term_coeff_fmpq(leading.get(), of(a), 0, context());
    return leading.numeric();
  }

  [[nodiscard]] TermRange terms(const Data& a) const override {
    if (graded(a) != nullptr) return graded(a)->terms(ring_.layout);
    return
        [a, terms = flint::terms_of(sparse(a), ring_.layout)](
            std::size_t from, std::size_t to, const TermVisitor& visit) { terms(from, to, visit); };
  }

 private:
  static const DualForm& forms(const Data& data) {
    return *static_cast<const DualForm*>(data.get());
  }
  static const flint::Graded* graded(const Data& data) { return forms(data).graded(); }
  static bool are_sparse(const Data& a, const Data& b) {
    return forms(a).has_sparse() && forms(b).has_sparse();
  }
  [[nodiscard]] const Sparse& sparse(const Data& data) const { return forms(data).sparse(ring_); }
  [[nodiscard]] const fmpq_mpoly_struct* of(const Data& data) const { return sparse(data).get(); }
  [[nodiscard]] const fmpq_mpoly_ctx_struct* context() const { return ring_.context->get(); }

  template <class Form>
  static Data wrap(Form polynomial) {
    return std::make_shared<DualForm>(std::move(polynomial));
  }

  template <class Operation, class... Arguments>
  [[nodiscard]] Data apply(Operation operation, Arguments... arguments) const {
    Sparse result(ring_.context);
    operation(result.get(), arguments..., context());
    return wrap(std::move(result));
  }

  [[nodiscard]] Data plus_multiple(const Data& a, long multiple, const Data& b) const {
    Products products;
    if (term_count(a) > 0) products.emplace_back(constant(1), a);
    if (term_count(b) > 0) products.emplace_back(constant(multiple), b);
    return sums_of_products({products})[0];
  }

  flint::KernelRing ring_;
};

}  // namespace

std::unique_ptr<Arithmetic> flint_arithmetic(const Layout& layout) {
  return std::make_unique<FlintArithmetic>(layout);
}

}  // namespace kahan
