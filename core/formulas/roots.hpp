#pragma once

#include <vector>

#include "core/formulas/enclosure.hpp"

namespace windermere {

/// Every place inside the span at which a formula of that one axis may change its sign, rising, to
/// `finest_bits()`. Throws `TooLarge` if there are too many to tell apart.
std::vector<Real> roots(const Expr& formula, Axis axis, const Span& span);

/// True is proven: the formula has no zero on the box.
bool keeps_sign(const Expr& formula, const Box& box);

}  // namespace windermere
