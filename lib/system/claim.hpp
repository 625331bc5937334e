#pragma once
// Claims about a map, and the table of their kinds.

#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "algebra/degrees.hpp"
#include "system/stated.hpp"
#include "system/system.hpp"
#include "system/vocabulary.hpp"

namespace kahan {

/// A new kind needs a name here, and a row in `rule_for`.
enum class ClaimKind {
  equation,
  reversibility,
  invariance,
  measure,
  evenness,
  degrees,
  integral,
  density,
  identity,
  degree,
  symmetry,
  reversal,
  poisson,
  darboux,
  independent,
};

/// What a claim is about, and so what follows its keyword.
enum class Subject {
  system,        ///< nothing: it is a standard claim
  formula,       ///< one formula
  equation,      ///< a left and a right side, for each entry
  degrees,       ///< a formula, or none for the map; and their degrees
  substitution,  ///< the image of each variable
  matrix,        ///< the n² entries of a matrix, row by row
  list,          ///< one formula or more
};

struct Claim {
  ClaimKind kind = ClaimKind::identity;
  std::string statement{};
  exvector formulas{};  ///< as the kind's Subject says
  Degrees degrees{};
  bool negated = false;
  int line = 0;                  ///< 0 if it is not from a file
  std::vector<Stated> stated{};  ///< one for each formula, or none

  [[nodiscard]] const ex& formula() const { return formulas.at(0); }
  [[nodiscard]] bool is_standard() const;
};

/// left = right at a generic point.
struct Goal {
  ex left;
  ex right;
  std::string name{};  ///< of this part, if a claim has several
};
using Goals = std::vector<Goal>;

/// In these texts <h> stands for the step, and <D> for det(I − (h/2) f′).
struct ClaimWording {
  using Sides = std::pair<const char*, const char*>;
  const char* summary = "";               ///< of a standard claim, as text
  const char* statement = "";             ///< in LaTeX; it leads up to the formula, if there is one
  const char* symbol = R"(\mathcal{F})";  ///< for that formula
  const char* proof =
      "The equations of the step reduce it to polynomial identities, each checked in full.";
  Sides sides{"left:  ", "right: "};  ///< of a witness
  Sides latex_sides{R"(\text{left side})", R"(\text{right side})"};
};

struct ClaimRule {
  std::string_view keyword{};
  Subject subject = Subject::system;
  bool needs_hamiltonian = false;
  /// The claim holds if they all do. Null for a kind that is not decided by equations.
  Goals (*goals)(const Claim&, const System&) = nullptr;
  ClaimWording wording{};
};

ClaimRule rule_for(ClaimKind kind);

/// In the order in which they are shown.
std::vector<ClaimKind> claim_kinds();
std::string_view name_of(ClaimKind kind);
std::optional<ClaimKind> kind_named(std::string_view keyword);

Goals goals_of(const Claim& claim, const System& system);

/// The claims that hold for every system of this sort.
std::vector<Claim> standard_claims(const System& system);

/// A text of a wording, with these names for the step and the determinant.
std::string with_names(std::string text, const std::string& h, const std::string& D);

}  // namespace kahan
