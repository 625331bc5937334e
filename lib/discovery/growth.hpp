#pragma once
// How the degrees of the iterates grow. Integrable maps tend to have polynomial growth, and others
// exponential growth; a finite sequence is evidence and never a proof.

#include <functional>
#include <vector>

#include "system/system.hpp"

namespace kahan {

/// No iterate is computed that is expected to have a higher degree.
constexpr long max_growth_degree = 20'000;

/// Reports the degrees of Φ⁰, Φ¹, …, up to `steps`, on a random line mod p with random parameters.
/// Each is a lower bound on the true degree, and almost surely equal to it.
void iterate_on_line(const System& system, long steps, const std::function<void(long)>& report);

struct Trend {
  enum class Kind { unclear, polynomial, exponential };
  Kind kind = Kind::unclear;
  long order = 0;  ///< of polynomial growth: 0 if bounded, 1 if linear, …

  bool operator==(const Trend&) const = default;
};

Trend trend_of(const std::vector<long>& degrees);

}  // namespace kahan
