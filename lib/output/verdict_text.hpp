#pragma once
// Verdicts and degrees as text.

#include <iosfwd>

#include "proof/verify.hpp"

namespace kahan {

/// The claim as a file would state it, cut short if it is long.
std::string short_statement(const Claim& claim);

/// The witness, the error bound and the note, a sentence a line.
std::vector<std::string> details_of(const Decision& decision, const System& system);

/// The system, its formulas if they are short, a line for each claim, any remarks, and a summary.
void write_verification_text(std::ostream& out, const SystemFile& file,
                             const Verification& verification, const std::string& remarks);

void write_degrees_text(std::ostream& out, const std::vector<DegreeRow>& rows);

}  // namespace kahan
