#pragma once

#include "algebra/polynomial.hpp"

namespace kahan {

/// For short formulas. GiNaC's gcd can stall on a few fractions, and differently on each run; but
/// the kernel stores every exponent of every term, which a lattice cannot afford.
constexpr Engine engine_for_symbols(std::size_t count) {
  return count <= 200 ? Engine::flint : Engine::ginac;
}

}  // namespace kahan
