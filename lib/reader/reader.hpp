#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "reader/text/dialect.hpp"
#include "runtime/limits.hpp"
#include "system/problem.hpp"

namespace kahan {

/// A value that a program gives one of the system's parameters.
struct GivenValue {
  std::string name;
  ex value;
  int line;  ///< 0 for a setting
};

struct SystemFile : Problem {
  std::string name{};
  bool variables_inferred = false;  ///< from their usual names
  bool structure_inferred = false;  ///< K is the default
  /// What a claim could name, with its value, by key: symbols, abbreviations, D and Htilde.
  std::map<std::string, ex> names{};
  std::vector<std::string> warnings{};  ///< about what has a likely second meaning
  /// What the file gives some or all of the variables at the start, as in `x(0) = 1`.
  exmap initial_values{};
  Dialect dialect = Dialect::plain;
  std::vector<int> skipped_lines{};  ///< on which a program has statements that were not used
  std::vector<GivenValue> values{};
};

/// Reads a system file's bytes. Each setting is `NAME=FORMULA`, and overrides or fixes that name.
/// The dialect is told from the text unless it is given. Throws InputError or LimitError.
SystemFile read_system(const std::string& name, std::string_view bytes,
                       const std::vector<std::string>& settings = {}, const Limits& limits = {},
                       std::optional<Dialect> dialect = {});

}  // namespace kahan
