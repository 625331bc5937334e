// The kernel against GiNaC's own expansion, where a machine word is most likely to fail.

#include <boost/test/unit_test.hpp>
#include <ginac/numeric.h>
#include <ginac/operators.h>
#include <ginac/power.h>
#include <ginac/symbol.h>

#include "algebra/coprime.hpp"
#include "algebra/dense_products.hpp"
#include "algebra/modular.hpp"
#include "algebra/plain.hpp"
#include "algebra/threads.hpp"

namespace kahan::test {

namespace {

using GiNaC::numeric;

struct Fixture {
  GiNaC::symbol x{"x"}, y{"y"}, z{"z"}, a{"a"}, h{"h"};
  Ring kernel{Engine::flint, {{x, y, z}, {a}, {h}}};
  Ring ginac{Engine::ginac, {{x, y, z}, {a}, {h}}};
  Random random{7};

  numeric integer(int bits) {
    numeric value = 1;
    for (int i = 1; i < bits; ++i) value = 2 * value + random.between(0, 1);
    return random.between(0, 1) == 0 ? value : -value;
  }

  /// Every monomial in x, y and h up to that degree.
  ex dense(int degree, const std::function<numeric()>& coefficient) {
    exvector terms;
    for (int i = 0; i <= degree; ++i) {
      for (int j = 0; i + j <= degree; ++j) {
        for (int k = 0; i + j + k <= degree; ++k)
          terms.push_back(coefficient() * GiNaC::pow(x, i) * GiNaC::pow(y, j) * GiNaC::pow(h, k));
      }
    }
    return sum(terms);
  }

  [[nodiscard]] Polynomial in_kernel(const ex& formula) const {
    return to_fraction(formula, kernel).numerator();
  }

  void check_sum(const std::vector<std::pair<ex, ex>>& products) const {
    PolynomialProducts factors;
    ex expected;
    for (const auto& [left, right] : products) {
      factors.emplace_back(in_kernel(left), in_kernel(right));
      expected += (left * right).expand();
    }
    BOOST_TEST((sum_of_products(kernel, factors).to_ex() - expected).is_zero());
  }

  [[nodiscard]] std::string lowest_terms(const ex& above, const ex& below) const {
    const auto in = [&](const Ring& ring) {
      return plain(
          Quotient(to_fraction(above, ring).numerator(), to_fraction(below, ring).numerator()),
          Roots::as_sqrt);
    };
    BOOST_TEST(in(kernel) == in(ginac));
    return in(kernel);
  }
};

}  // namespace

BOOST_FIXTURE_TEST_SUITE(algebra_kernel, Fixture)

BOOST_AUTO_TEST_CASE(dense_factors_take_the_array_path_and_sparse_ones_do_not) {
  const auto context = std::make_shared<flint::Context>(3);
  const auto takes_it = [&](const char* left, const char* right) {
    flint::Sparse p(context);
    flint::Sparse q(context);
    flint::Sparse result(context);
    flint::Sparse expected(context);
    BOOST_REQUIRE(fmpq_mpoly_set_str_pretty(p.get(), left, nullptr, context->get()) == 0);
    BOOST_REQUIRE(fmpq_mpoly_set_str_pretty(q.get(), right, nullptr, context->get()) == 0);
    if (!flint::dense_sum_of_products(result, {{&p, &q}})) return false;
    fmpq_mpoly_mul(expected.get(), p.get(), q.get(), context->get());
    BOOST_TEST(fmpq_mpoly_is_canonical(result.get(), context->get()) != 0);
    BOOST_TEST(fmpq_mpoly_equal(result.get(), expected.get(), context->get()) != 0);
    return true;
  };
  BOOST_TEST(takes_it("(1 + x1 - x2 + x3)^2", "(1/3 - x1 + 2*x2 + x3)^6"));
  BOOST_TEST(takes_it("(1 + x1 - x2 + x3)^2", "(7^40 - x1 + 2*x2 + x3)^6"));
  BOOST_TEST(!takes_it("(7^40 + x1 - x2 + x3)^2", "(7^40 - x1 + 2*x2 + x3)^6"));
  BOOST_TEST(!takes_it("(1 + x1^90 - x2^70 + x3^50)^2", "(1 - x1 + 2*x2 + x3)^6"));
}

BOOST_AUTO_TEST_CASE(coefficients_of_every_length_multiply_exactly) {
  for (const int short_bits : {1, 30, 58, 62, 63, 64, 70}) {
    for (const int long_bits : {5, 28, 57, 61, 62, 63, 64, 124, 125, 300}) {
      BOOST_TEST_CONTEXT(short_bits << " bits by " << long_bits << " bits") {
        const auto shorter = [&] { return dense(2, [&] { return integer(short_bits); }); };
        const auto longer = [&] { return dense(4, [&] { return integer(long_bits); }); };
        check_sum({{shorter(), longer()}, {shorter(), longer()}});
      }
    }
  }
}

BOOST_AUTO_TEST_CASE(the_largest_coefficients_with_one_sign_do_not_overflow) {
  for (const int short_bits : {59, 61, 62, 63}) {
    for (const int long_bits : {60, 62, 124}) {
      const auto nearly = [&](int bits) { return numeric(2).power(bits) - random.between(1, 9); };
      check_sum({{dense(3, [&] { return nearly(short_bits); }),
                  dense(5, [&] { return nearly(long_bits); })}});
    }
  }
}

BOOST_AUTO_TEST_CASE(sums_at_the_edge_of_one_word_do_not_overflow) {
  // Twenty terms of 29 bits sum to 34 bits; one word holds that times 29 bits, and no more.
  for (const int long_bits : {28, 29, 30, 31, 32}) {
    const auto nearly = [&](int bits) { return numeric(2).power(bits) - random.between(1, 9); };
    check_sum(
        {{dense(3, [&] { return nearly(29); }), dense(9, [&] { return nearly(long_bits); })}});
  }
}

BOOST_AUTO_TEST_CASE(fractions_and_cancellation_are_exact) {
  const ex p = dense(2, [&] { return integer(8) / random.between(1, 12); });
  const ex q = dense(5, [&] { return integer(130) / random.between(1, 12); });
  const ex r = dense(3, [&] { return integer(20); });
  check_sum({{p, q}, {-p, q}});
  check_sum({{p, q}, {-p, q + r}, {r * a, p * z}});
}

BOOST_AUTO_TEST_CASE(threads_do_not_change_a_product) {
  const Polynomial p = pow(in_kernel(1 + x - 2 * y + 3 * z - h), 5);
  const Polynomial q = pow(in_kernel(2 - x + y + z + 5 * h), 20);
  Polynomial by_factors = q;
  for (int i = 0; i < 5; ++i) by_factors = by_factors * in_kernel(1 + x - 2 * y + 3 * z - h);
  for (const std::size_t threads : {1, 2, 7}) {
    set_thread_count(threads);
    BOOST_TEST((p * q == by_factors));
    BOOST_TEST(((p * q) / p == q));
  }
  set_thread_count(0);
}

BOOST_AUTO_TEST_CASE(terms_rise_in_the_step_and_then_in_degree) {
  const ex p =
      h * h * y + x * y / 6 + a * x * x + x * x - 3 * h + a * a * y - numeric(1, 2) + h * x;
  BOOST_TEST(lowest_terms(p, 1) == "-1/2 + a^2*y + x^2 + a*x^2 + x*y/6 - 3*h + h*x + h^2*y");
}

BOOST_AUTO_TEST_CASE(a_long_polynomial_prints_as_its_terms_do_one_by_one) {
  const Polynomial p = pow(in_kernel(1 - x / 6 + y - a * z + 1000 * h), 17);
  const PlainTerms terms(kernel, Roots::as_sqrt);
  std::string expected;
  p.for_each_term([&](const Term& term) {
    PlainTerms::append_sign(expected, term, expected.empty());
    terms.append(expected, term);
  });
  BOOST_TEST((plain(p, Roots::as_sqrt) == expected));
}

BOOST_AUTO_TEST_CASE(common_factors_cancel_and_the_denominator_starts_with_1) {
  BOOST_TEST(lowest_terms(x * (1 + h * y), (2 - 2 * h * x) * (1 + h * y)) == "x/2/(1 - h*x)");
  BOOST_TEST(lowest_terms(x * (y + z), (1 - h * x) * (y + z)) == "x/(1 - h*x)");
  BOOST_TEST(lowest_terms(x * (a + 1), (1 - h * x) * (a + 1)) == "x/(1 - h*x)");
}

BOOST_AUTO_TEST_CASE(a_common_factor_that_vanishes_modulo_the_prime_is_still_found) {
  const ex common = 1 + numeric(static_cast<long>(flint::image_prime)) * h * x;
  const ex many = GiNaC::pow(1 + x + y + z, 9).expand();
  BOOST_TEST(lowest_terms(many * common, (1 - h * y) * common) == lowest_terms(many, 1 - h * y));
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace kahan::test
