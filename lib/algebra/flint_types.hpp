#pragma once
// FLINT's objects as values. Only the kernel includes this.

#include <memory>
#include <string>

#include <flint/flint.h>
#include <flint/fmpq.h>
#include <flint/fmpq_mpoly.h>
#include <flint/fmpz.h>
#include <flint/fmpz_mpoly.h>
#include <flint/mpoly.h>

namespace GiNaC {
class numeric;
}

namespace kahan::flint {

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

/// Overwrites `text` with the decimal digits of |integer|.
void write_digits(const fmpz* integer, std::string& text);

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

 private:
  std::shared_ptr<const Context> context_;
  fmpq_mpoly_struct value_{};
};

}  // namespace kahan::flint
