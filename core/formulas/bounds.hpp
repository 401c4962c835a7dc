#pragma once

// How large a formula gets off the real axis, which tells how fast it can vary on it.

#include <cmath>
#include <functional>
#include <vector>

#include "core/formulas/enclosure.hpp"

namespace windermere {

constexpr long bounding_bits = 64;  // a bound needs only its leading bits

/// log2 of an upper bound of a supremum, and of the largest value that was met.
struct Bound {
  double upper = -INFINITY;
  double seen = -INFINITY;
};

/// Bisects the cell with the largest bound, until that bound is `enough`, or so many values have been taken.
/// `evaluate` gets a ball for each span.
Bound supremum(const std::vector<Span>& spans,
               const std::function<Rectangle(const std::vector<Real>&)>& evaluate,
               const std::function<bool(const Bound&)>& enough, long budget);

/// The spans of the axes that f uses; the others are points.
std::vector<Span> spans_of(const Enclosure& f, const Box& box);

/// The bounds of a formula along one axis, with the others fixed at `point`.
std::function<Bound(const Rectangle&)> bounds_along(Enclosure& f, Axis axis, const Balls& point);

/// Of |f| on a real box.
Bound real_supremum(Enclosure& f, const Box& box, long budget);

/// log2 of sup |f| on ever wider neighbourhoods of one axis, over that on the axis.
struct Bandwidth {
  struct Point {
    double width;
    double bits;
  };
  std::vector<Point> points;

  /// A formula that is analytic on no neighbourhood that was tried has no points.
  [[nodiscard]] bool is_analytic() const { return !points.empty(); }
  /// From this degree on, the coefficients lie `bits` below the function: they are at most M(σ) e^(−σn).
  [[nodiscard]] double degree(double bits) const;
};

/// On the strips of height σ · `unit` over the span of one axis, for waves.
Bandwidth growth_on_strips(Enclosure& f, const Box& box, Axis axis, const Real& unit);
/// On Bernstein's ellipses of parameter e^σ around a span of r, for its orthogonal polynomials.
Bandwidth growth_on_ellipses(Enclosure& f, const Box& box, const Span& span);

}  // namespace windermere
