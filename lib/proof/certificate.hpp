#pragma once
// Puts proofs together as a certificate. docs/certificates.md gives the format.

#include "method/formulas.hpp"
#include "proof/decision.hpp"
#include "proof/transcript.hpp"

namespace kahan {

/// Writes a standard claim other than `degrees`, with the multipliers that its proof needs.
void write_standard_claim(Transcript& transcript, ClaimKind kind, const System& system);

/// Writes a decided claim. A proof rests on the lemmas with these labels; a refutation on its
/// witness, or on such lemmas if it is about degrees.
void write_claim(Transcript& transcript, const Decision& decision,
                 const std::vector<std::string>& labels);

/// The whole certificate: the system, the transcript's lemmas and claims, and the seal.
std::string certificate_text(const System& system, const Transcript& transcript);

}  // namespace kahan
