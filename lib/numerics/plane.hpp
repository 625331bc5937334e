#pragma once
// The plane in which pictures are drawn, and the points that decide what is worth showing of it.

#include <array>
#include <optional>
#include <vector>

#include "algebra/expression.hpp"

namespace kahan {

using PlanePoint = std::array<double, 2>;
using Polyline = std::vector<PlanePoint>;

struct Interval {
  double low = 0;
  double high = 0;

  [[nodiscard]] double length() const { return high - low; }
  [[nodiscard]] double at(double fraction) const { return low + fraction * length(); }
  [[nodiscard]] double fraction_at(double x) const { return (x - low) / length(); }
};

struct Window {
  std::array<Interval, 2> sides;

  [[nodiscard]] PlanePoint at(double s, double t) const { return {sides[0].at(s), sides[1].at(t)}; }
  [[nodiscard]] bool contains(const PlanePoint& point) const;
  /// In units of the window's own sides.
  [[nodiscard]] double distance(const PlanePoint& a, const PlanePoint& b) const;
};

/// An isolated zero of a vector field in the plane.
struct Zero {
  PlanePoint point;
  bool is_saddle = false;  ///< the Jacobian's determinant is negative there, or all but vanishes
};

/// Those that Newton's method finds: in `window`, or without one at any scale from 10⁻⁹ to 10⁹.
/// `field` is two polynomials in the two `axes`.
std::vector<Zero> zeros_of(const exvector& field, const Symbols& axes,
                           const std::optional<Window>& window = {});

/// A square around the zeros with room for their separatrices, or [−2, 2]² if there are none.
Window window_around(const std::vector<Zero>& zeros);

}  // namespace kahan
