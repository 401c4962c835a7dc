#pragma once

// Integrals of any formula over a region, piece by piece, on nodes that bounds have placed.

#include <map>

#include "core/formulas/survey.hpp"
#include "spectral/formulas/region.hpp"
#include "spectral/formulas/rings.hpp"
#include "spectral/series/series.hpp"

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

/// Of a formula without unknowns, on [0, t_max].
Survey survey_of(const Expr& formula, const Region& region, const Real& t_max = 0);

// The Fourier–Bessel coefficients of a formula, from its integrals against polynomials.

/// How many orthogonal polynomials hold the first eigenfunctions to the working precision.
std::size_t polynomials_for(Order order, std::size_t eigenfunctions);

/// The first g_k of a function with these orthogonal coefficients.
Reals bessel_head(Order order, const Reals& coefficients, std::size_t length);

/// The inner product of that function with a series. There must be enough coefficients for its head and its
/// tail, and `norm` bounds the function's.
Real inner(const Reals& coefficients, const Real& norm, const RadialSeries& series);

}  // namespace windermere
