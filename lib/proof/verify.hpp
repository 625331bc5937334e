#pragma once
// Claims to verdicts.

#include <cstddef>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "method/formulas.hpp"
#include "proof/certificate.hpp"
#include "proof/decision.hpp"
#include "proof/degrees.hpp"
#include "runtime/limits.hpp"
#include "system/problem.hpp"

namespace kahan {

enum class Method { certificate, direct };

struct VerifyOptions {
  Method method = Method::certificate;
  std::optional<Engine> engine{};  ///< by size, if none is chosen
  std::set<ClaimKind> only{};      ///< every kind, if empty
  Limits limits{};
  bool write_certificate = false;
  Progress progress = [](const std::string&) {};
};

struct NotAttempted {
  Claim claim;
  std::string reason;
};

/// A proved Poisson bracket, with enough proved integrals that are independent and in involution.
struct Liouville {
  Claim bracket;
  std::size_t rank;
  std::vector<Claim> integrals;
};

struct Verification {
  std::optional<MapFormulas> formulas{};  ///< none if they would be large
  std::optional<std::size_t> rank{};
  std::optional<DegreeRow> degrees{};
  std::vector<Decision> decisions{};
  std::vector<NotAttempted> not_attempted{};
  std::optional<Liouville> liouville{};
  std::string certificate{};
  std::vector<NotCertified> not_certified{};
  std::string why_no_certificate{};  ///< if one was asked for, and a limit stopped the checker
};

/// Decides the standard claims and the file's own. Throws InputError if the map is not birational
/// or a claim divides by zero.
Verification verify(const Problem& problem, const VerifyOptions& options);

/// The same for given formulas, or none. The standard claims are then about them, right or wrong.
Verification verify(const Problem& problem, const std::optional<Expansion>& formulas,
                    const VerifyOptions& options);

}  // namespace kahan
