#pragma once
// The equations, initial values and rules that a program's lists hold.

#include <cstddef>
#include <utility>
#include <vector>

#include "reader/programs/language.hpp"
#include "reader/text/source.hpp"
#include "reader/text/token.hpp"

namespace kahan {

/// Equations, initial values and rules, taken out of their lists and names.
struct Items {
  std::vector<TokenRow> rows{};
  TokenRow labels{};  ///< the names through which they were reached
  /// Each rule for an indexed name, with the number of differential equations that it was put on.
  std::vector<std::pair<Place, std::size_t>> indexed_rules{};
  Place place{};
  std::size_t statement = 0;
  Meaning source = Meaning::unknown;  ///< the kind of call that they were given to
};

/// The place of an item's `=` or `->`; its size if it has none.
std::size_t sign_of(Tokens item);
bool is_differential_equation(Tokens item);
/// Whether the item is an initial value, as x(0) = 1 is.
bool is_start(Tokens item);
/// The name to which `c = 7`, `c -> 7` or `sys.k[1] -> 7` gives a value, with its index; else
/// empty.
Tokens subject_of(Tokens item);

}  // namespace kahan
