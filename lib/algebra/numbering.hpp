#pragma once
// Monomials as numbers, for dense products. Only the kernel includes this.
//
// A monomial splits into a head, in the first generators, and a tail, in the last. Each is numbered
// in a mixed radix, so that multiplying monomials adds their numbers.

#include <utility>

#include "algebra/counting.hpp"
#include "algebra/flint_types.hpp"

namespace kahan::flint {

using SparseProducts = std::vector<std::pair<const Sparse*, const Sparse*>>;

struct Numbering {
  struct Place {
    std::size_t generator;
    long cap;              ///< no exponent is higher
    std::uint64_t weight;  ///< what one power adds to the number
    bool operator==(const Place&) const = default;
  };
  std::vector<Place> head;
  std::vector<Place> tail;
  Count tail_count = 1;
  long degree = 0;  ///< no monomial's is higher

  /// For the sum of the products, which takes `work` products of terms. Nothing, if most of the
  /// monomials that could occur would not.
  static std::optional<Numbering> of(const SparseProducts& products, Count work);
};

/// A polynomial's monomials, in runs that share a head. Heads fall, as the terms do.
struct Numbered {
  struct Run {
    std::uint64_t head;
    std::uint32_t begin;
    std::uint32_t end;
    long tail_degree;
  };
  Numbering numbering;
  std::vector<Run> runs{};
  std::vector<std::uint32_t> tails{};

  /// It stays with the polynomial, because the rows of a matrix all meet the same vector.
  static const Numbered& of(const Sparse& polynomial, const Numbering& numbering);
};

/// The heads of the sum of the products, falling.
std::vector<std::uint64_t> heads_of(
    const std::vector<std::pair<const Numbered*, const Numbered*>>& products);

}  // namespace kahan::flint
