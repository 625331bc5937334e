#pragma once
// What it would cost to put a formula over one denominator, known before that is tried.

#include "algebra/expression.hpp"
#include "runtime/counting.hpp"

namespace kahan {

struct CommonDenominator {
  Count terms = 1;
  Count degree = 0;  ///< in all symbols
  Count work = 0;    ///< of putting each term over it; its numbers grow with its degree
};

/// An estimate, in which a denominator that is itself a sum of quotients counts with theirs.
CommonDenominator common_denominator_of(const ex& formula);

}  // namespace kahan
