#pragma once

// Integrals of any formula over a region, piece by piece, on nodes that bounds have placed.

#include <map>

#include "spectral/formulas/region.hpp"
#include "spectral/formulas/rings.hpp"

namespace windermere {

struct Moments {
  Real square;  ///< ∫ f²
  /// By channel, in its orthogonal polynomials. The circle has one for each: the Fourier coefficient.
  std::map<long, Reals> coefficients;
};

/// The square integral, and so many coefficients in each channel, to the working precision; the radii hold
/// the errors. Throws `InputError` that names `what` as infinite.
Moments moments_of(const Expr& formula, const Region& region, const std::map<long, std::size_t>& wanted = {},
                   const std::string& what = "norm");

/// ∫ |∇f|² over a disk or an edge. Throws `InputError` if it is infinite, as it is with a jump.
Real gradient_square(const Expr& formula, const Region& region);

}  // namespace windermere
