#pragma once
// A text's way from its characters to a tree in our own syntax.

#include <optional>
#include <vector>

#include "reader/grammar/formula.hpp"
#include "reader/text/dialect.hpp"
#include "reader/text/source.hpp"
#include "reader/text/token.hpp"

namespace kahan {

struct Reading {
  Dialect dialect = Dialect::plain;
  TokenRow tokens{};
  std::vector<int> skipped_lines{};
};

/// Tells the dialect unless it is given, and notes the ranges and indices in `scope`.
Reading read_tokens(const Source& source, std::optional<Dialect> dialect, Scope& scope,
                    Warnings& warnings);

}  // namespace kahan
