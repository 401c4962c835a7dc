#pragma once

#include <functional>
#include <string>

#include "core/formulas/cells.hpp"

namespace windermere {

/// One operation on balls, which may be wide. A function of one argument gets it twice.
struct BallRule {
  /// Holds the values on that part of the balls where there are any.
  std::function<Real(const Real&, const Real&)> real;
  /// Not finite unless the function is analytic on the whole rectangles.
  std::function<Rectangle(const Rectangle&, const Rectangle&)> complex;
};

/// By the name of a built-in function, or "neg", "+", "-", "*", "/" or "^".
const BallRule& ball_rule(const std::string& name);

/// R cos z, which maps the strip |Im z| ≤ σ to Bernstein's ellipse around [−R, R].
Rectangle cosine_map(const Real& radius, const Rectangle& z);

}  // namespace windermere
