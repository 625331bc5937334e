#pragma once
// The structure matrix K, from whichever way a file gives it.

#include <set>
#include <string>

#include "algebra/expression.hpp"
#include "reader/meaning/interpreter.hpp"
#include "reader/meaning/parsed_file.hpp"

namespace kahan {

/// Definitions such as K[i, j] = j − i become brackets between the variables at those places,
/// unless the system has them among its own names, as coefficients.
void take_entries_of_K(ParsedFile& parsed, const std::set<std::string>& in_system);

/// Throws InputError unless K is constant, antisymmetric and of the right size.
SparseMatrix structure_of(ParsedFile& parsed, const Symbols& variables, Interpreter& interpreter);

}  // namespace kahan
