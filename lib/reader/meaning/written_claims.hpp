#pragma once
// What follows a claim's keyword: first parsed, and then given its value.

#include <vector>

#include "reader/grammar/formula.hpp"
#include "reader/grammar/left_side.hpp"
#include "reader/meaning/indices.hpp"
#include "reader/meaning/interpreter.hpp"

namespace kahan {

struct WrittenClaim {
  Claim claim;  ///< all but its formulas
  /// For a substitution, each name is followed by its image.
  WrittenFormulas formulas;
};

/// One claim for each repetition. But the repeated parts of a substitution or a list make one.
std::vector<WrittenClaim> parse_claims(const Statement& statement, Scope& scope, Indices& indices);

/// With its formulas as the kind's Subject wants them. Throws InputError if they do not suit it.
Claim claim_from(const WrittenClaim& written, const System& system, Interpreter& interpreter,
                 Warnings& warnings);

}  // namespace kahan
