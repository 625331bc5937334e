#include "algebra/flint_types.hpp"

#include <algorithm>
#include <bit>
#include <cstring>
#include <numeric>
#include <sstream>

#include <ginac/numeric.h>
#include <ginac/operators.h>

#include "kahan/error.hpp"

namespace kahan::flint {

namespace {

void set(fmpz* target, const GiNaC::numeric& integer) {
  if (integer.int_length() < 62) {
    fmpz_set_si(target, integer.to_long());
  } else {
    std::ostringstream text;
    text << integer;
    fmpz_set_str(target, text.str().c_str(), 10);
  }
}

std::string magnitude_of(mpz_srcptr integer) {
  std::string text(mpz_sizeinbase(integer, 10) + 2, '\0');
  text.resize(std::strlen(mpz_get_str(text.data(), 10, integer)));
  if (text.front() == '-') text.erase(0, 1);
  return text;
}

/// Eight digits, with leading zeros, by halving all the pieces of a word at once.
void write_eight_digits(std::uint64_t number, char* text) {
  const std::uint64_t fours = number / 10'000 | number % 10'000 << 32U;
  const std::uint64_t hundreds = fours * 10'486 >> 20U & 0x0000'007F'0000'007FU;
  const std::uint64_t twos = hundreds | (fours - 100 * hundreds) << 16U;
  const std::uint64_t tens = twos * 103 >> 10U & 0x000F'000F'000F'000FU;
  const std::uint64_t digits = (tens | (twos - 10 * tens) << 8U) + 0x3030'3030'3030'3030U;
  static_assert(std::endian::native == std::endian::little);
  std::memcpy(text, &digits, sizeof digits);
}

/// std::to_chars would branch on each pair of digits, and lengths vary from term to term.
template <class Magnitude>
std::string_view spelled(Magnitude number, std::array<char, 40>& space) {
  constexpr std::uint64_t eight_digits = 100'000'000;
  char* const end = space.data() + space.size();
  char* start = end - 8;
  for (; number >= eight_digits; number /= eight_digits, start -= 8)
    write_eight_digits(static_cast<std::uint64_t>(number % eight_digits), start);
  write_eight_digits(static_cast<std::uint64_t>(number), start);
  std::uint64_t first = 0;
  std::memcpy(&first, start, sizeof first);
  return {start + std::countr_zero((first & 0x0F0F'0F0F'0F0F'0F0FU) | 1UL << 56U) / 8, end};
}

GiNaC::numeric to_numeric(const fmpz* integer) {
  if (fmpz_fits_si(integer) != 0) return {fmpz_get_si(integer)};
  return GiNaC::numeric(magnitude_of(COEFF_TO_PTR(*integer)).c_str()) * fmpz_sgn(integer);
}

}  // namespace

Integer::Integer(std::span<const std::int64_t> words) {
  if (words.size() == 1) {
    fmpz_set_si(&value_, words[0]);
  } else {
    fmpz_set_signed_ui_array(&value_, reinterpret_cast<const ulong*>(words.data()),
                             std::ssize(words));
  }
}

void store(const fmpz* integer, std::span<std::int64_t> words) {
  fmpz_get_signed_ui_array(reinterpret_cast<ulong*>(words.data()), std::ssize(words), integer);
}

Rational::Rational(const GiNaC::numeric& rational) : Rational() {
  set(fmpq_numref(&value_), rational.numer());
  set(fmpq_denref(&value_), rational.denom());
}

GiNaC::numeric Rational::numeric() const {
  return to_numeric(fmpq_numref(&value_)) / to_numeric(fmpq_denref(&value_));
}

Integer Rational::multiple_of(const Rational& unit) const {
  Rational quotient;
  fmpq_div(quotient.get(), get(), unit.get());
  Integer multiple;
  fmpz_swap(multiple.get(), fmpq_numref(quotient.get()));
  return multiple;
}

template <class Magnitude>
bool Digits::spell(const fmpq* scale, bool negative, Magnitude magnitude, Term& term) {
  const fmpz above = *fmpq_numref(scale);
  const fmpz below = *fmpq_denref(scale);
  if (COEFF_IS_MPZ(above) || COEFF_IS_MPZ(below)) return false;
  // The denominator is mostly a power of 2, which needs no division.
  const int twos = std::countr_zero(static_cast<ulong>(magnitude) | static_cast<ulong>(below));
  magnitude >>= twos;
  ulong denominator = static_cast<ulong>(below) >> twos;
  if (const ulong odd = denominator >> std::countr_zero(denominator); odd > 1) {
    const ulong common = std::gcd(static_cast<ulong>(magnitude % odd), odd);
    magnitude /= common;
    denominator /= common;
  }
  if (__builtin_mul_overflow(magnitude, static_cast<ulong>(std::abs(above)), &magnitude))
    return false;
  term.negative = negative != (above < 0);
  term.numerator = spelled(magnitude, short_[0]);
  term.denominator = spelled(denominator, short_[1]);
  return true;
}

Term Digits::of_product(const fmpq* scale, const fmpz* integer) {
  if (COEFF_IS_MPZ(*integer)) return of_long_product(scale, integer);
  const std::int64_t word = *integer;
  return of_product(scale, {&word, 1});
}

Term Digits::of_product(const fmpq* scale, std::span<const std::int64_t> words) {
  if (words.size() <= 2) {
    const __uint128_t sign = words.back() >> 63;
    const __uint128_t bits = words.size() == 1 ? static_cast<__uint128_t>(words[0])
                                               : static_cast<__uint128_t>(words[1]) << 64U |
                                                     static_cast<ulong>(words[0]);
    const __uint128_t magnitude = (bits ^ sign) - sign;
    Term term;
    if ((magnitude >> 64U == 0 && spell(scale, sign != 0, static_cast<ulong>(magnitude), term)) ||
        spell(scale, sign != 0, magnitude, term))
      return term;
  }
  return of_long_product(scale, Integer(words).get());
}

Term Digits::of_long_product(const fmpq* scale, const fmpz* integer) {
  mpq_t product;
  mpq_t factor;
  mpq_inits(product, factor, nullptr);
  fmpq_get_mpq(product, scale);
  fmpz_get_mpz(mpq_numref(factor), integer);
  mpq_mul(product, product, factor);
  long_ = {magnitude_of(mpq_numref(product)), magnitude_of(mpq_denref(product))};
  const bool negative = mpq_sgn(product) < 0;
  mpq_clears(product, factor, nullptr);
  return {negative, long_[0], long_[1], {}};
}

Context::Context(std::size_t generators) {
  fmpq_mpoly_ctx_init(&value_, std::max(static_cast<long>(generators), 1L), ORD_LEX);
}

bool Sparse::has_small_exponents() const {
  const flint_bitcnt_t bits = value_.zpoly->bits;
  // With few generators FLINT widens the fields to fill a word, whatever they hold.
  return bits <= 24 || (bits <= FLINT_BITS && std::ranges::max(shape().degrees) < 1L << 24U);
}

const Shape& Sparse::shape() const {
  if (shape_) return *shape_;
  const fmpz_mpoly_struct* integral = value_.zpoly;
  Shape shape{std::vector<long>(context()->zctx->minfo->nvars)};
  fmpz_mpoly_degrees_si(shape.degrees.data(), integral, context()->zctx);
  const Exponents exponent(*this);
  for (std::size_t term = 0; term < length(); ++term) {
    long degree = 0;
    for (std::size_t i = 0; i < shape.degrees.size(); ++i) degree += exponent(term, i);
    shape.total_degree = std::max(shape.total_degree, degree);
  }
  return shape_.emplace(std::move(shape));
}

std::vector<Field> fields_of(flint_bitcnt_t bits, const mpoly_ctx_struct* info) {
  if (bits > FLINT_BITS) throw LimitError("an exponent is past the limit of one machine word");
  std::vector<Field> fields(info->nvars);
  for (slong i = 0; i < info->nvars; ++i)
    mpoly_gen_offset_shift_sp(&fields[i].word, &fields[i].shift, i, bits, info);
  return fields;
}

Exponents::Exponents(const Sparse& polynomial)
    : packed_(polynomial.get()->zpoly->exps),
      words_(mpoly_words_per_exp(polynomial.get()->zpoly->bits, polynomial.context()->zctx->minfo)),
      mask_(~ulong{0} >> (FLINT_BITS - std::min<ulong>(polynomial.get()->zpoly->bits, FLINT_BITS))),
      fields_(fields_of(polynomial.get()->zpoly->bits, polynomial.context()->zctx->minfo)) {}

}  // namespace kahan::flint
