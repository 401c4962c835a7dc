#pragma once

// Integrals around the circles of the disk, and the radii at which to take them.

#include "core/formulas/line_rule.hpp"
#include "core/formulas/pieces.hpp"

namespace windermere {

/// The angular modes 0, period, …, (count − 1) period.
struct ModeRange {
  long period = 1;
  long count = 0;

  [[nodiscard]] long highest() const { return period * std::max(count - 1, 0L); }
};

/// How well an integral is wanted. See `LineTask`.
struct Accuracy {
  double bits = 0;
  double log2_floor = -INFINITY;
};

/// The integrals of f², and of f cos mθ and f sin mθ in turn, over some angles at one radius.
struct Ring {
  Real r;
  Real weight;  ///< for r dr
  Real square;
  Reals waves;
  QuadratureError error;
};

/// log2 of a polynomial of this degree, at most 1 on `span`, on the ellipse around a panel.
std::function<double(const Span&, double)> polynomial_growth(const Span& span, long degree);

/// Adds the integrals of a formula that is analytic inside these angles.
void add_arc(Ring& ring, Enclosure& f, const Span& angles, const ModeRange& modes, const Accuracy& accuracy);
/// Of any formula in r and θ.
Ring ring_of(const Expr& formula, const Real& r, const Span& angles, const ModeRange& modes,
             const Accuracy& accuracy);

/// The rule in r for all the angles of a piece. Nothing if it is not analytic across them.
std::optional<LineRule> radial_rule(Enclosure& f, const Piece& piece, const Accuracy& accuracy,
                                    std::function<double(const Span&, double)> test_growth);

}  // namespace windermere
