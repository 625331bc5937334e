#pragma once
// A file's statements. Their right sides stay tokens, since how they are read depends on the rest.

#include <string>
#include <vector>

#include "reader/grammar/left_side.hpp"
#include "reader/text/token.hpp"

namespace kahan {

/// Whether the word starts a declaration or a claim.
bool is_keyword(const std::string& word);

/// The statements point into `tokens`.
std::vector<Statement> split_statements(Tokens tokens);

}  // namespace kahan
