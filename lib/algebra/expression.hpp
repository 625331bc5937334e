#pragma once
// Work on GiNaC expressions whose cost follows their size, however many variables there are.

#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include <ginac/ex.h>

namespace kahan {

using GiNaC::ex;
using GiNaC::exmap;
using GiNaC::exvector;

template <class Entry>
using SparseRowOf = std::map<std::size_t, Entry>;
using SparseRow = SparseRowOf<ex>;
using SparseMatrix = std::vector<SparseRow>;

/// −1 or a prime. The products of the square roots of distinct radicands are linearly independent
/// over the rationals, so a polynomial of degree at most 1 in each root is zero only if it looks
/// it.
using Radicand = std::int64_t;
using Radicands = std::set<Radicand>;

/// Symbols in a fixed order, with a quick way back from a symbol to its place.
class Symbols {
 public:
  Symbols() = default;
  explicit Symbols(exvector symbols);

  [[nodiscard]] std::size_t size() const { return list_.size(); }
  [[nodiscard]] bool empty() const { return list_.empty(); }
  [[nodiscard]] const ex& operator[](std::size_t i) const { return list_[i]; }
  [[nodiscard]] auto begin() const { return list_.begin(); }
  [[nodiscard]] auto end() const { return list_.end(); }
  [[nodiscard]] const exvector& list() const { return list_; }
  [[nodiscard]] std::optional<std::size_t> find(const ex& symbol) const;
  [[nodiscard]] bool occur_in(const ex& formula) const;
  /// The substitution that sends these symbols to `values`.
  [[nodiscard]] exmap to(const exvector& values) const;
  /// New symbols with `suffix` after each name.
  [[nodiscard]] Symbols copies(const std::string& suffix) const;

 private:
  exvector list_;
  /// A hash table with linear probing: one more than a place in the list, or 0 for a free slot.
  std::vector<std::uint32_t> slots_;
};

std::string name_of(const ex& symbol);
/// Alphabetical, with runs of digits compared as numbers: x2 comes before x10.
bool in_natural_order(const std::string& a, const std::string& b);
/// The symbols of a formula, in the natural order of their names.
exvector symbols_in(const ex& formula);
void collect_radicands(const ex& formula, Radicands& radicands);
ex root_of(Radicand radicand);
/// The principal square root of a rational, as a rational times roots of radicands.
/// Throws LimitError when its numerator or denominator is too large to factor at once.
ex square_root(const GiNaC::numeric& rational);

struct WholePower {
  ex base;
  long exponent = 1;
};

/// Whatever is not a power with an integer exponent, such as a root, is its own first power.
WholePower as_whole_power(const ex& factor);
exvector summands(const ex& formula);
exvector factors(const ex& formula);
ex sum(const exvector& terms);
ex product(const exvector& terms);
ex dot(const exvector& a, const exvector& b);
exvector times(const SparseMatrix& matrix, const exvector& vector);
ex entry(const SparseRow& row, std::size_t column);
/// Replaces symbols, all at once.
ex substitute(const ex& formula, const exmap& values);
exvector substitute(const exvector& formulas, const exmap& values);

/// The non-zero partial derivatives of an expanded polynomial.
SparseRow derivatives(const ex& polynomial, const Symbols& variables);
exvector gradient(const ex& polynomial, const Symbols& variables);
SparseMatrix jacobian(const exvector& polynomials, const Symbols& variables);
/// The partial derivatives of any formula, by those of the variables that it holds.
SparseRow slopes_of(const ex& formula, const Symbols& variables);
/// The parts of degree 0, 1, 2, … of an expanded polynomial.
exvector homogeneous_parts(const ex& polynomial, const Symbols& variables);

}  // namespace kahan
