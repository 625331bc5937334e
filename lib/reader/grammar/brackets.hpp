#pragma once
// The bracket tree. Only the braces of a LaTeX subscript or option are matched before it, by the
// scanner.

#include "reader/text/dialect.hpp"
#include "reader/text/token.hpp"

namespace kahan {

/// Gathers what brackets enclose into groups. A bracket without a partner becomes a fault.
TokenRow bracket_tree(TokenRow tokens, Dialect dialect);
/// Throws InputError for the first bracket without a partner.
void require_balance(Tokens tree);
/// Drops the line ends inside groups, and those beside an operator.
void join_lines(TokenRow& tree);
/// Throws InputError for the first fault, or sign that only programs have. Writes `=` for its kin.
void require_our_signs(TokenRow& tree);

}  // namespace kahan
