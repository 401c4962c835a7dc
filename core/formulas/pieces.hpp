#pragma once

#include <vector>

#include "core/formulas/cells.hpp"
#include "core/formulas/enclosure.hpp"
#include "core/language/expression.hpp"

namespace windermere {

/// A formula on a box, with the branch of each abs, sign, min, max, floor and ceil that holds there.
struct Piece {
  Box box;
  Expr formula;
  /// Its remaining kinks and singularities lie where one of these vanishes. They use two axes or more.
  std::vector<Expr> curves;
};

/// Cuts the box wherever the formula has a kink, a jump or a singularity at a fixed r, θ or t.
/// Along one axis the pieces rise.
std::vector<Piece> pieces_of(const Expr& formula, const Box& box);

/// Every place inside the span at which a formula of that one axis may change its sign, rising, to
/// `finest_bits()`. Throws `TooLarge` if there are too many to tell apart.
std::vector<Real> roots(const Expr& formula, Axis axis, const Span& span);

/// True is proven: the formula has no zero on the box.
bool keeps_sign(const Expr& formula, const Box& box);

}  // namespace windermere
