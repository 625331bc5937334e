#pragma once
// Names that get a role by default, where the author may have meant another.

#include <set>
#include <string>
#include <vector>

#include "reader/grammar/formula.hpp"
#include "reader/text/source.hpp"
#include "system/system.hpp"

namespace kahan {

/// For names that become parameters unannounced. `all_keys` are those of the whole system.
void doubt_parameters(const std::vector<Name>& implicit, const std::set<std::string>& all_keys,
                      const Scope& scope, Warnings& warnings);

/// Pairs q's with p's by name, and other variables as [[0, I], [−I, 0]]. Errors point at `place`.
SparseMatrix default_structure(const std::vector<Name>& names, const Place& place,
                               Warnings& warnings);

/// For a Hamiltonian in which the variable `absent` was inferred, but does not occur: one of the
/// implicit parameters may be the true one. Throws InputError if that is the only sensible reading.
void doubt_absent_variable(const std::string& absent, const System& system,
                           const std::vector<Name>& implicit, Warnings& warnings);

}  // namespace kahan
