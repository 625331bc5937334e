#pragma once
// Sums of products of dense polynomials, in arrays of machine words. Only the kernel includes this.

#include "algebra/numbering.hpp"

namespace kahan::flint {

/// Sets `result` to the sum, or returns false if FLINT's own product suits it better: the factors
/// are small or sparse, or both factors of a product have long coefficients. No factor is zero.
bool dense_sum_of_products(Sparse& result, SparseProducts products);

}  // namespace kahan::flint
