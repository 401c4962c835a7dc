#pragma once

#include "core/numbers/matrix.hpp"

namespace windermere {

struct Quadrature {
  Reals nodes;
  Reals weights;
};

/// The Gauss–Legendre rule on [0, 1], with rising nodes.
Quadrature gauss_legendre(std::size_t count);

/// cos(π numerator/denominator) and the same sine, exact where they are rational.
Real cos_pi_fraction(long numerator, long denominator);
Real sin_pi_fraction(long numerator, long denominator);

}  // namespace windermere
