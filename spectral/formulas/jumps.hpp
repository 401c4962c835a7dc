#pragma once

#include "spectral/formulas/region.hpp"

namespace windermere {

/// Whether the limits of a formula in its local form differ across a side of one of its pieces.
bool has_jump(const Expr& formula, const Region& region);

/// Whether a formula has a jump, or with `in_slope_too` one of its first derivatives has.
bool is_broken(bool in_slope_too, const Expr& formula, const Region& region);

/// Whether a formula in its local form may be far larger next to a side of a piece than on any piece. Kinks
/// that lie closer than `finest_bits()` tells apart count as one, and what is between them would be lost.
bool may_hide_peak(const Expr& formula, const Region& region);

}  // namespace windermere
