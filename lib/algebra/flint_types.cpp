#include "algebra/flint_types.hpp"

#include <algorithm>
#include <bit>
#include <charconv>
#include <cstring>
#include <numeric>
#include <sstream>

#include <flint/fmpz_vec.h>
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

std::string_view spelled(ulong number, std::array<char, 20>& space) {
  return {space.data(), std::to_chars(space.data(), space.data() + space.size(), number).ptr};
}

GiNaC::numeric to_numeric(const fmpz* integer) {
  if (fmpz_fits_si(integer) != 0) return {fmpz_get_si(integer)};
  return GiNaC::numeric(magnitude_of(COEFF_TO_PTR(*integer)).c_str()) * fmpz_sgn(integer);
}

}  // namespace

Rational::Rational(const GiNaC::numeric& rational) : Rational() {
  set(fmpq_numref(&value_), rational.numer());
  set(fmpq_denref(&value_), rational.denom());
}

GiNaC::numeric Rational::numeric() const {
  return to_numeric(fmpq_numref(&value_)) / to_numeric(fmpq_denref(&value_));
}

Term Digits::times(const fmpz* integer) {
  const fmpz above = *fmpq_numref(content_);
  const fmpz below = *fmpq_denref(content_);
  if (!COEFF_IS_MPZ(*integer) && !COEFF_IS_MPZ(above) && !COEFF_IS_MPZ(below)) {
    // The denominator is mostly a power of 2, which needs no division.
    const int twos = std::countr_zero(static_cast<ulong>(*integer | below));
    ulong numerator = static_cast<ulong>(std::abs(*integer)) >> twos;
    ulong denominator = static_cast<ulong>(below) >> twos;
    if (const ulong odd = denominator >> std::countr_zero(denominator); odd > 1) {
      const ulong common = std::gcd(numerator % odd, odd);
      numerator /= common;
      denominator /= common;
    }
    if (!__builtin_mul_overflow(numerator, std::abs(above), &numerator)) {
      return {(*integer < 0) != (above < 0),
              spelled(numerator, short_[0]),
              spelled(denominator, short_[1]),
              {}};
    }
  }
  mpq_t product;
  mpq_t factor;
  mpq_inits(product, factor, nullptr);
  fmpq_get_mpq(product, content_);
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
  Shape shape{std::vector<long>(context()->zctx->minfo->nvars), 0,
              std::abs(_fmpz_vec_max_bits(integral->coeffs, integral->length))};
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
