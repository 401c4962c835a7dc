#pragma once

// The Fourier–Bessel coefficients of a formula, from its integrals against polynomials.

#include "spectral/formulas/integrals.hpp"
#include "spectral/series/series.hpp"

namespace windermere {

/// How many orthogonal polynomials hold the first eigenfunctions to the working precision.
std::size_t polynomials_for(Order order, std::size_t eigenfunctions);

/// The first g_k of a function with these orthogonal coefficients.
Reals bessel_head(Order order, const Reals& coefficients, std::size_t length);

/// The inner product of that function with a series. There must be enough coefficients for its head and its
/// tail, and `norm` bounds the function's.
Real inner(const Reals& coefficients, const Real& norm, const RadialSeries& series);

}  // namespace windermere
