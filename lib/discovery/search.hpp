#pragma once
// The search for integrals and a density among the Darboux polynomials, degree by degree.

#include <functional>

#include "discovery/factored.hpp"
#include "discovery/structure.hpp"

namespace kahan {

/// A factor of J or of the map's denominator.
struct JacobianFactor {
  long degree = 0;
  long exponent = 0;                    ///< in J
  std::optional<Polynomial> formula{};  ///< if it is short
};

/// A degree at which the search has been finished.
struct SearchedDegree {
  long degree = 0;
  std::size_t cofactors = 0;
  bool is_complete = false;  ///< no rational integral of this degree can have another cofactor
};

/// Is told of each result as soon as it is known.
struct SearchListener {
  /// Not called if J is too large to factor.
  std::function<void(const std::vector<JacobianFactor>&)> on_factors;
  std::function<void(const SearchedDegree&)> on_degree;
  std::function<void(const Factored&)> on_integral;
  std::function<void(const Factored&)> on_density;
};

/// What is known before the search, which looks only for the rest.
struct Known {
  std::vector<LinearIntegral> linear_integrals{};
  std::vector<Factored> integrals{};  ///< further ones
  bool has_density = false;
};

/// The degree up to which a search takes some seconds at most.
long default_search_degree(const System& system, const Ring& ring, const Known& known);

struct SearchWidth {
  long max_degree = 0;
  /// If false, products of the factors of J are tried only at degrees where that is quick.
  bool is_thorough = false;
};

/// Searches on the level sets of the linear integrals, whose values act as parameters, so degrees
/// are in the remaining variables. The step is taken as symbolic. The results, like `known`, are in
/// `ring`, and are not yet proved. Stops early with n − 1 integrals and a density, which is all
/// there can be. Throws LimitError at a degree that needs too many unknowns.
void search_darboux(const System& system, const Ring& ring, const Known& known, SearchWidth width,
                    const SearchListener& listener);

}  // namespace kahan
