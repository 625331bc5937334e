#pragma once
// Arithmetic mod p. A value that is non-zero mod p is non-zero; a zero is only evidence.

#include <cstdint>
#include <map>
#include <string_view>
#include <utility>
#include <vector>

#include "algebra/expression.hpp"

namespace kahan {

/// SplitMix64: the same numbers from the same seed with every standard library.
class Random {
 public:
  explicit Random(std::uint64_t seed) : state_(seed) {}
  explicit Random(std::string_view seed);

  std::uint64_t operator()();
  /// A whole number from `low` to `high`, both included.
  long between(long low, long high);

 private:
  std::uint64_t state_ = 0;
};

class Residue {
 public:
  Residue(std::uint64_t value, std::uint64_t prime) : value_(value), prime_(prime) {}

  [[nodiscard]] std::uint64_t value() const { return value_; }
  [[nodiscard]] std::uint64_t prime() const { return prime_; }
  [[nodiscard]] bool is_zero() const { return value_ == 0; }
  bool operator==(const Residue&) const = default;

  friend Residue operator+(Residue a, Residue b) {
    const std::uint64_t total = a.value_ + b.value_;
    return {total >= a.prime_ ? total - a.prime_ : total, a.prime_};
  }
  friend Residue operator-(Residue a, Residue b) {
    return {a.value_ - b.value_ + (a.value_ < b.value_ ? a.prime_ : 0), a.prime_};
  }
  friend Residue operator*(Residue a, Residue b) {
    return {static_cast<std::uint64_t>(__uint128_t{a.value_} * b.value_ % a.prime_), a.prime_};
  }
  friend Residue operator/(Residue a, Residue b);

 private:
  std::uint64_t value_;
  std::uint64_t prime_;
};

class PrimeField {
 public:
  using Element = Residue;

  /// Every random prime lies between 2^bits and twice that.
  static constexpr int bits = 61;

  /// A random prime modulo which each radicand has a square root.
  explicit PrimeField(Random& random, const Radicands& radicands = {});

  /// Any one prime, however small, for formulas without roots.
  explicit PrimeField(std::uint64_t prime) : prime_(prime) {}

  [[nodiscard]] std::uint64_t prime() const { return prime_; }
  [[nodiscard]] Residue number(const GiNaC::numeric& rational) const;
  [[nodiscard]] Residue root(Radicand radicand) const { return {roots_.at(radicand), prime_}; }
  [[nodiscard]] Residue sample(Random& random) const { return {random() % prime_, prime_}; }

 private:
  std::uint64_t prime_ = 0;
  std::map<Radicand, std::uint64_t> roots_;
};

}  // namespace kahan
