#pragma once
// All of the checker's algebra: zero is shown by expanding, and non-zero by one value mod p.

#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <vector>

#include <cln/modinteger.h>
#include <ginac/ex.h>

namespace kahan::checker {

using GiNaC::ex;
using GiNaC::exvector;
using Residue = cln::cl_MI;

template <class Value>
using ByFormula = std::map<ex, Value, GiNaC::ex_is_less>;

exvector terms_of(const ex& formula);
GiNaC::exset symbols_of(const ex& formula);

class Expander {
 public:
  /// Throws Invalid after so many products of terms.
  explicit Expander(std::uint64_t budget) : budget_(budget) {}

  /// The numerator over a product of the formula's own divisors, expanded.
  ex numerator(const ex& formula);
  /// Counts other work against the budget.
  void spend(std::uint64_t work);

 private:
  ex expanded(const ex& polynomial);
  ex times(const ex& a, const ex& b);

  std::uint64_t budget_;
};

/// The integers mod p, with a square root of each radicand. These are distinct primes or −1, so
/// any choice of roots gives a homomorphism, and what is not zero here is not zero at all.
class Residues {
 public:
  Residues(std::uint64_t seed, const std::set<long>& radicands);

  [[nodiscard]] Residue number(long integer) const { return ring_->canonhom(integer); }
  /// Throws Invalid at a pole.
  [[nodiscard]] Residue value(const ex& formula, const ByFormula<Residue>& symbols) const;

 private:
  cln::cl_modint_ring ring_;
  std::map<long, Residue> roots_;
};

/// Gaussian elimination on sparse rows, with the right-hand side in column n.
class LinearSystem {
 public:
  using Row = std::map<std::size_t, Residue>;

  LinearSystem(const Residues& residues, std::vector<Row> rows);

  [[nodiscard]] std::size_t rank() const { return pivots_.size(); }
  [[nodiscard]] Residue determinant() const { return determinant_; }
  /// For a determinant that is not zero.
  [[nodiscard]] std::vector<Residue> solution() const;

 private:
  std::map<std::size_t, Row> pivots_;  ///< by first column, and scaled to start with 1
  Residue determinant_;
};

}  // namespace kahan::checker
