#pragma once
// Tokens to formulas. Whatever could be read in two ways is an error.

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "reader/grammar/formula.hpp"
#include "reader/text/source.hpp"
#include "reader/text/token.hpp"

namespace kahan {

/// The name that stands for a derivative, with its variable inside. No text can spell it.
constexpr std::string_view derivative_mark = "'";

WrittenFormula parse_formula(Tokens tokens, Scope& scope);
/// A name with its indices.
WrittenFormula parse_name(const Name& name, Scope& scope);
/// A list of rows. Nothing unless the tokens look like a matrix.
std::optional<WrittenFormula> parse_matrix(Tokens tokens, Scope& scope);

/// Whether this is `next`, `sum`, `sin` or another word that formulas give a meaning of its own.
bool is_word_of_formulas(const std::string& name);
/// Whether a formula is built from vectors or matrices.
bool holds_array(Tokens tokens, const Scope& scope);
/// The pieces between commas. Throws InputError for an empty one, unless it is the last.
std::vector<Tokens> split_at_commas(Tokens tokens);
/// Throws InputError for the `i ≠ j ≠ k` beside an equation.
[[noreturn]] void refuse_cyclic_indices(const Place& place);

}  // namespace kahan
