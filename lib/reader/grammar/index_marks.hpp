#pragma once
// Which tokens are ranges, and which brackets hold indices. No word is reserved for them, so that
// is decided by looking around.

#include <string>
#include <string_view>
#include <vector>

#include "reader/grammar/formula.hpp"
#include "reader/text/token.hpp"

namespace kahan {

/// Letters that are taken for indices even where no range binds them.
constexpr std::string_view counting_letters = "ijklmn";

/// Puts the symbol `for` before each range, however it was written, and sets `opens_index` on the
/// brackets of indices. Notes the counters, the sizes and the families of indexed names.
void mark_ranges_and_indices(TokenRow& tokens, Scope& scope);

/// The names that a range binds: `i, j = 1..n` and `1 ≤ i < j ≤ n` have two.
std::vector<std::string> counters_of(Tokens range);
/// One formula of the kind `range` for each counter, and then one for each condition.
WrittenFormulas parse_range(Tokens range, Scope& scope);

}  // namespace kahan
