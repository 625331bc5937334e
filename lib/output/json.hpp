#pragma once

#include <iosfwd>

#include <nlohmann/json_fwd.hpp>

#include "proof/verify.hpp"

namespace kahan {

using Json = nlohmann::ordered_json;

/// Writes `fields` as a document, after "schema".
void write_document(std::ostream& out, const Json& fields);

/// The variables, the parameters and the step.
Json json_of(const System& system);
/// One entry of "claims".
Json json_of(const Decision& decision, const std::string& file);
Json json_of(const NotAttempted& skipped, const std::string& file);

/// Streams the terms, so that no formula is ever held as a whole string.
void write_formulas_json(std::ostream& out, const System& system, const Formulas& formulas);
void write_verification_json(std::ostream& out, const SystemFile& file,
                             const Verification& verification, const Json& remarks);
void write_degrees_json(std::ostream& out, const std::vector<DegreeRow>& rows);

}  // namespace kahan
