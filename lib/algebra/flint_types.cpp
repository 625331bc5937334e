#include "algebra/flint_types.hpp"

#include <algorithm>
#include <charconv>
#include <cstring>
#include <sstream>

#include <ginac/numeric.h>
#include <ginac/operators.h>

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
  std::string text;
  write_digits(integer, text);
  return GiNaC::numeric(text.c_str()) * fmpz_sgn(integer);
}

}  // namespace

Rational::Rational(const GiNaC::numeric& rational) : Rational() {
  set(fmpq_numref(&value_), rational.numer());
  set(fmpq_denref(&value_), rational.denom());
}

GiNaC::numeric Rational::numeric() const {
  return to_numeric(fmpq_numref(&value_)) / to_numeric(fmpq_denref(&value_));
}

void write_digits(const fmpz* integer, std::string& text) {
  if (fmpz_fits_si(integer) != 0) {
    text.resize(24);
    text.resize(std::to_chars(text.data(), text.data() + 24, fmpz_get_si(integer)).ptr -
                text.data());
  } else {
    text.resize(fmpz_sizeinbase(integer, 10) + 2);
    text.resize(std::strlen(fmpz_get_str(text.data(), 10, integer)));
  }
  if (text.front() == '-') text.erase(0, 1);
}

Context::Context(std::size_t generators) {
  fmpq_mpoly_ctx_init(&value_, std::max(static_cast<long>(generators), 1L), ORD_LEX);
}

}  // namespace kahan::flint
