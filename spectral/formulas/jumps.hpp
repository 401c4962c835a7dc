#pragma once

#include "spectral/formulas/region.hpp"
#include "spectral/formulas/rings.hpp"

namespace windermere {

/// Whether the limits of a formula in its local form differ across a side of one of its pieces.
bool has_jump(const Expr& formula, const Region& region);

/// Whether a formula has a jump, or with `in_slope_too` one of its first derivatives has.
bool is_broken(bool in_slope_too, const Expr& formula, const Region& region);

/// Whether a formula in its local form may be far larger next to a side of a piece than on any piece. Kinks
/// that lie closer than `finest_bits()` tells apart count as one, and what is between them would be lost.
bool may_hide_peak(const Expr& formula, const Region& region);

// Pieces of the disk with a kink or a singularity along a curve. Each ring is still cut where the curve
// crosses it; the rule across the rings is refined until its halves agree.

/// The radii, rising from end to end of the piece, at which a curve turns, ends or meets another, or a smooth
/// part of the formula needs a new panel.
Reals critical_radii(const Piece& piece);

/// Rings with weights, for test functions of this degree in r/`radius`. Their error is added to `error`.
std::vector<Ring> rings_across_curves(const Piece& piece, const Real& radius, const ModeRange& modes,
                                      long degree, const Accuracy& accuracy, QuadratureError& error);

}  // namespace windermere
