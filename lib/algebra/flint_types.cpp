#include "algebra/flint_types.hpp"

#include <algorithm>
#include <cstring>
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

GiNaC::numeric to_numeric(const fmpz* integer) {
  if (fmpz_fits_si(integer) != 0) return {fmpz_get_si(integer)};
  return GiNaC::numeric(magnitude_of(integer).c_str()) * fmpz_sgn(integer);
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

std::string magnitude_of(const fmpz* integer) {
  std::string text(fmpz_sizeinbase(integer, 10) + 2, '\0');
  text.resize(std::strlen(fmpz_get_str(text.data(), 10, integer)));
  if (text.front() == '-') text.erase(0, 1);
  return text;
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
