#pragma once
// What LaTeX sets around and inside equations: a chemist's [A], raised marks, and columns.

#include "reader/text/token.hpp"

namespace kahan {

/// The tree of a text that is no program, with these spelled in our way and its lines joined.
TokenRow without_typesetting(TokenRow tree);

}  // namespace kahan
