#pragma once
// Which of a program's equations are its system.

#include <cstdint>
#include <set>
#include <vector>

#include "reader/programs/items.hpp"
#include "reader/programs/program.hpp"

namespace kahan {

struct Choice {
  Items system{};
  std::vector<Items> lists{};  ///< all equations and rules that the program ends with
  /// Where their items, and those of the solvers, start in the text.
  std::set<std::uint32_t> listed{};
};

/// What the first solver was given, or without a solver all equations. Warns of any second system.
Choice choose_system(Program& program);

}  // namespace kahan
