#pragma once
// FLINT's objects as values. Only the kernel includes this.

// FLINT 3 offers its conversions to GMP only if this comes first.
#include <gmp.h>

#include <array>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include <flint/flint.h>
#include <flint/fmpq.h>
#include <flint/fmpq_mpoly.h>
#include <flint/fmpz.h>
#include <flint/fmpz_mpoly.h>
#include <flint/mpoly.h>

#include "algebra/term.hpp"

namespace kahan::flint {

class Integer {
 public:
  Integer() = default;
  Integer(const Integer&) = delete;
  Integer& operator=(const Integer&) = delete;
  ~Integer() { fmpz_clear(&value_); }

  [[nodiscard]] fmpz* get() { return &value_; }

 private:
  fmpz value_ = 0;
};

class Rational {
 public:
  Rational() { fmpq_init(&value_); }
  explicit Rational(const GiNaC::numeric& rational);
  Rational(const Rational&) = delete;
  Rational& operator=(const Rational&) = delete;
  ~Rational() { fmpq_clear(&value_); }

  [[nodiscard]] fmpq* get() { return &value_; }
  [[nodiscard]] const fmpq* get() const { return &value_; }
  [[nodiscard]] GiNaC::numeric numeric() const;

 private:
  fmpq value_{};
};

/// Spells the multiples of one rational number, in lowest terms. It only reads FLINT's numbers, and
/// so can run on any thread.
class Digits {
 public:
  explicit Digits(const fmpq* content) : content_(content) {}

  /// A term without exponents, valid until the next call.
  Term times(const fmpz* integer);

 private:
  const fmpq* content_;
  std::array<std::array<char, 20>, 2> short_{};
  std::array<std::string, 2> long_;
};

class Context {
 public:
  explicit Context(std::size_t generators);
  Context(const Context&) = delete;
  Context& operator=(const Context&) = delete;
  ~Context() { fmpq_mpoly_ctx_clear(&value_); }

  [[nodiscard]] const fmpq_mpoly_ctx_struct* get() const { return &value_; }

 private:
  fmpq_mpoly_ctx_struct value_{};
};

struct Numbered;

/// What decides how a polynomial is best multiplied.
struct Shape {
  std::vector<long> degrees;  ///< in each generator
  long total_degree = 0;
  long bits = 0;  ///< of the longest integer coefficient
};

/// A rational content times a primitive polynomial, whose terms fall lexicographically.
class Sparse {
 public:
  explicit Sparse(std::shared_ptr<const Context> context) : context_(std::move(context)) {
    fmpq_mpoly_init(&value_, context_->get());
  }
  Sparse(const Sparse&) = delete;
  Sparse& operator=(const Sparse&) = delete;
  ~Sparse() { fmpq_mpoly_clear(&value_, context_->get()); }

  [[nodiscard]] fmpq_mpoly_struct* get() { return &value_; }
  [[nodiscard]] const fmpq_mpoly_struct* get() const { return &value_; }
  [[nodiscard]] const fmpq_mpoly_ctx_struct* context() const { return context_->get(); }
  [[nodiscard]] std::size_t length() const { return value_.zpoly->length; }
  /// The coefficients of the primitive polynomial.
  [[nodiscard]] std::span<const fmpz> integers() const { return {value_.zpoly->coeffs, length()}; }
  /// Whether all are below 2^24.
  [[nodiscard]] bool has_small_exponents() const;
  /// For a polynomial that is finished, and not zero.
  [[nodiscard]] const Shape& shape() const;

  /// Kept from the last dense product that this was a factor of.
  mutable std::shared_ptr<const Numbered> numbered;

 private:
  std::shared_ptr<const Context> context_;
  fmpq_mpoly_struct value_{};
  mutable std::optional<Shape> shape_;
};

/// Where a generator's exponent lies in a packed monomial.
struct Field {
  slong word = 0;
  slong shift = 0;
};

std::vector<Field> fields_of(flint_bitcnt_t bits, const mpoly_ctx_struct* info);

/// Reads exponents in place, which is several times as fast as FLINT's unpacking.
class Exponents {
 public:
  /// Throws LimitError for an exponent that takes more than a word.
  explicit Exponents(const Sparse& polynomial);

  long operator()(std::size_t term, std::size_t generator) const {
    const Field field = fields_[generator];
    return static_cast<long>(packed_[term * words_ + field.word] >> field.shift & mask_);
  }

 private:
  const ulong* packed_;
  std::size_t words_;
  ulong mask_;
  std::vector<Field> fields_;
};

}  // namespace kahan::flint
