#pragma once
// Equations whose left side is more than a derivative alone.

#include <utility>

#include "algebra/expression.hpp"
#include "reader/grammar/formula.hpp"
#include "reader/meaning/quantity.hpp"
#include "reader/text/source.hpp"

namespace kahan {

/// The derivative, if `left` = `right`. Throws InputError unless `left` is linear in it.
WrittenFormula solved_for_derivative(WrittenFormula left, WrittenFormula right);

/// The vector v for which all `residuals` vanish, where they are M·v − f for a constant matrix M,
/// in the symbols `velocities`. Also gives det M.
std::pair<Quantity, Quantity> solved_for_velocities(const exvector& residuals,
                                                    const Symbols& velocities,
                                                    const Symbols& variables, const Place& place,
                                                    Count& work);

}  // namespace kahan
