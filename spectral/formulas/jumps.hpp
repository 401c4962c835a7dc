#pragma once

#include "spectral/formulas/region.hpp"

namespace windermere {

/// Whether the limits of a formula in its local form differ across a side of one of its pieces.
bool has_jump(const Expr& formula, const Region& region);

}  // namespace windermere
