#pragma once
// From a vector field alone to its structure, integrals and density, each with a verdict.

#include "discovery/coordinates.hpp"
#include "discovery/growth.hpp"
#include "discovery/search.hpp"
#include "proof/verify.hpp"

namespace kahan {

struct DiscoverOptions {
  std::optional<long> max_degree{};  ///< by the dimension, if none is chosen
  long growth_steps = 0;
  /// For the whole job. The search ends after three quarters of it, and the proofs share the rest.
  std::chrono::milliseconds time = std::chrono::seconds(120);
  Progress progress = [](const std::string&) {};
};

/// An integral or a density.
struct Invariant {
  enum class Origin { linear, hamiltonian, darboux };

  Origin origin = Origin::darboux;
  /// At the system's step. None in a large system, where the decision's claim is all there is: a
  /// linear function, H̃ or 1/D.
  std::optional<Factored> formula{};
  /// As h → 0, for a formula that depends on h.
  std::optional<Factored> limit{};
  Decision decision{};
};

/// The extent of the search for Darboux polynomials.
struct Searched {
  std::size_t dimension = 0;  ///< the variables that the linear integrals leave
  long max_degree = 0;        ///< as asked for
  std::optional<std::vector<JacobianFactor>> factors{};  ///< none if J was not factored
  std::vector<SearchedDegree> degrees{};
  std::string skipped{};  ///< why there was no search, if there was none
  std::string stopped{};  ///< the limit that ended it early, if one did

  /// Up to this degree no rational integral can have been missed.
  [[nodiscard]] long complete_degree() const;
};

struct Growth {
  std::vector<long> degrees{};
  Trend trend{};
  std::string stopped{};      ///< why there are fewer degrees than were asked for
  bool is_cut_short = false;  ///< by a limit on time or memory
};

struct Discovery {
  System system{};  ///< with the Hamiltonian structure, if one was given or found
  bool structure_was_given = false;
  bool structure_is_decided = true;
  std::optional<std::size_t> rank{};
  exvector casimirs{};
  /// If the system is large only because of its coordinates. What follows is then in the new ones.
  std::optional<AffineChange> change{};
  std::vector<Invariant> integrals{};  ///< functionally independent, smallest first
  std::vector<Invariant> densities{};  ///< one at most: any other is this times an integral
  Searched searched{};
  std::optional<Growth> growth{};

  /// The system that the integrals and densities are written and proved for.
  [[nodiscard]] const System& working_system() const { return change ? change->system : system; }
  /// Whether the search ended because nothing can be left to find.
  [[nodiscard]] bool is_exhausted() const {
    return integrals.size() + 1 >= system.dimension() && !densities.empty();
  }
  /// `passed` if all is proved and no limit cut the work short.
  [[nodiscard]] Standing standing() const;
};

/// The file's claims are ignored. Throws InputError if the map is not birational.
Discovery discover(const SystemFile& file, const DiscoverOptions& options);

}  // namespace kahan
