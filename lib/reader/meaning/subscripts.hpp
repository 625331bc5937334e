#pragma once
// Which letters of a subscript are indices: those of u_i and a_{ij}, but not those of k_B.

#include "reader/grammar/formula.hpp"
#include "reader/meaning/counters.hpp"

namespace kahan {

/// Gives such names the kind `indexed`. Throws InputError for counters that no range binds.
void find_subscripts(WrittenFormula& formula, Ranges ranges, const Scope& scope,
                     const Counters& counters);

}  // namespace kahan
