#pragma once

#include <vector>

#include "core/formulas/cells.hpp"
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

}  // namespace windermere
