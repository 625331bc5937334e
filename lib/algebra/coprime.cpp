#include "algebra/coprime.hpp"

#include "algebra/line.hpp"

namespace kahan::flint {

namespace {

constexpr long highest_degree = 1000;

/// As 2^61 = 1, this needs no division. Both factors, and the result, are below 2^62.
std::uint64_t loose_product(std::uint64_t a, std::uint64_t b) {
  const __uint128_t product = __uint128_t{a} * b;
  const auto folded = static_cast<std::uint64_t>((product & image_prime) + (product >> 61U));
  return (folded & image_prime) + (folded >> 61U);
}

LineFunction on_the_line(const Sparse& polynomial) {
  const Shape& shape = polynomial.shape();
  Random random(1);
  std::vector<std::vector<std::uint64_t>> powers;  // of the line's direction
  for (const long degree : shape.degrees) {
    const std::uint64_t slope = random() % image_prime;
    powers.push_back({1});
    for (long e = 0; e < degree; ++e)
      powers.back().push_back(loose_product(powers.back()[e], slope));
  }
  std::vector<__int128_t> sums(shape.total_degree + 1);
  const Exponents exponent(polynomial);
  for (std::size_t term = 0; term < polynomial.length(); ++term) {
    const fmpz* integer = &polynomial.integers()[term];
    const bool is_word = !COEFF_IS_MPZ(*integer);
    std::uint64_t value = is_word ? std::abs(*integer) : fmpz_fdiv_ui(integer, image_prime);
    long degree = 0;
    for (std::size_t i = 0; i < powers.size(); ++i) {
      const long power = exponent(term, i);
      degree += power;
      value = loose_product(value, powers[i][power]);
    }
    sums[degree] += is_word && *integer < 0 ? -__int128_t{value} : __int128_t{value};
  }
  std::vector<Residue> coefficients;
  for (const __int128_t sum : sums) {
    const auto residue =
        static_cast<std::uint64_t>((sum % image_prime + image_prime) % image_prime);
    coefficients.emplace_back(residue, image_prime);
  }
  return LineFunction(coefficients);
}

}  // namespace

bool coprime_on_a_line(const Sparse& a, const Sparse& b) {
  for (const Sparse* polynomial : {&a, &b}) {
    if (!polynomial->has_small_exponents() || polynomial->shape().total_degree > highest_degree)
      return false;
  }
  const long degree = b.shape().total_degree;
  const LineFunction below = on_the_line(b);
  if (below.is_zero() || below.degrees().numerator < degree) return false;
  return (on_the_line(a) / below).degrees().denominator == degree;
}

}  // namespace kahan::flint
