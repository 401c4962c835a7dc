#pragma once

// Pieces of the disk with a kink or a singularity along a curve. Each ring is still cut where the curve
// crosses it; the rule across the rings is refined until its halves agree.

#include "spectral/formulas/rings.hpp"

namespace windermere {

/// The radii, rising from end to end of the piece, at which a curve turns, ends or meets another, or a smooth
/// part of the formula needs a new panel.
Reals critical_radii(const Piece& piece);

/// Rings with their weights, for test functions of this degree in r/`radius`. Adds the error across them to
/// `error`.
std::vector<Ring> rings_across_curves(const Piece& piece, const Real& radius, const ModeRange& modes,
                                      long degree, const Accuracy& accuracy, QuadratureError& error);

}  // namespace windermere
