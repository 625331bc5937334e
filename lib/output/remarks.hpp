#pragma once
// What `verify` notices about a system beyond its claims.

#include "output/json.hpp"
#include "theorems/corollaries.hpp"

namespace kahan {

struct Remarks {
  Corollaries corollaries;
  /// For a system that was given by its field alone, and is not constant.
  std::optional<Hamiltonian> structure;
};

/// Sections that each start with a blank line; empty if there is nothing to say.
std::string remarks_text(const Remarks& remarks, const System& system);
/// Fields for the document.
Json json_of(const Remarks& remarks, const System& system);

}  // namespace kahan
