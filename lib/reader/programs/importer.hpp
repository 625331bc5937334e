#pragma once
// A program's system, as statements of ours. Each of the program's statements is used, or listed as
// skipped, or warned about.

#include <vector>

#include "reader/text/dialect.hpp"
#include "reader/text/source.hpp"
#include "reader/text/token.hpp"

namespace kahan {

/// From the tree of a text that was scanned as plain. Throws InputError for a language that has no
/// importer.
Dialect dialect_of(Tokens tree);

struct Import {
  TokenRow statements;
  std::vector<int> skipped_lines;
};

/// The tokens keep their places in the program.
Import import_program(TokenRow tree, Dialect dialect, Warnings& warnings);

}  // namespace kahan
