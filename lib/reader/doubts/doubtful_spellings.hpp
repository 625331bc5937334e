#pragma once
// Spellings that have a reading, but that papers and other programs use for something else.

#include <vector>

#include "reader/grammar/formula.hpp"
#include "reader/grammar/left_side.hpp"
#include "reader/text/source.hpp"
#include "reader/text/token.hpp"

namespace kahan {

/// Warns of each in a formula's tokens. Throws InputError where nobody can have meant the reading.
void doubt_spellings(Tokens formula, const Scope& scope, Warnings& warnings);

/// Warns of `A B - B A` and `m × A m`, in which the names may be matrices.
void doubt_order_of_factors(const WrittenFormula& formula, const Scope& scope, Warnings& warnings);

/// Warns of `A B` and `A^2` in a Mathematica program.
void doubt_products_of_lists(const WrittenFormula& formula, const Scope& scope, Warnings& warnings);

/// Warns of the `-`, `1.` or `(a)` before an equation, which is read as its coefficient.
void doubt_labels(const std::vector<Statement>& statements, Warnings& warnings);

/// Warns of the unit in a definition such as `k = 0.5 /day`.
void doubt_units(Tokens definition, const Scope& scope, Warnings& warnings);

}  // namespace kahan
