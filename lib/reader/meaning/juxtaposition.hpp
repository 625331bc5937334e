#pragma once
// TeX sets `xy` as x times y. Such a name is parted where it would else be refused as a slip.

#include <deque>
#include <vector>

#include "reader/grammar/formula.hpp"
#include "reader/grammar/left_side.hpp"
#include "reader/text/token.hpp"

namespace kahan {

/// The new tokens of the statements go into `store`.
void part_juxtaposed_letters(std::vector<Statement>& statements, const Scope& scope,
                             std::deque<TokenRow>& store);

/// Fails for a name that is set in bold or under an arrow, but is no vector or matrix.
void require_components(Tokens tokens, const Scope& scope);

}  // namespace kahan
