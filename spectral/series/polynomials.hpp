#pragma once

// Series of the polynomials h(r) q(r²), where h is the harmonic function of the order.

#include "core/numbers/quadrature.hpp"
#include "spectral/series/series.hpp"

namespace windermere {

/// For q(s) = Σ coefficients_n s^n. The tail is finite, and exact coefficients give an exact boundary value.
RadialSeries power_series(Order order, const std::vector<Scalar>& coefficients);

/// The first coefficients of a function in the orthogonal polynomials h(r) P_n^(0,ν)(2r² − 1), which are
/// Zernike's on the disk and Legendre's on an edge. `weighted` holds weight · value at each radius.
Reals orthogonal_coefficients(Order order, const Reals& radii, const Reals& weighted, std::size_t count);
/// The value of such an expansion at one radius. Every one of its polynomials is 1 at r = 1.
Real orthogonal_value(Order order, const Reals& coefficients, const Real& radius);
/// Its series. The p-th power of the Laplacian on the boundary is widened by `uncertainty[p]`.
RadialSeries orthogonal_series(Order order, const Reals& coefficients, const Reals& uncertainty);

}  // namespace windermere
