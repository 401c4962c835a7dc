#pragma once

#include <vector>

#include "tests/oracle/numbers.hpp"

namespace oracle {

/// A quadrature rule for the sum over all zeros of J_m:  Σ_k h(j_k) 2/j_k² = Σ_i weights[i] h(points[i]).
///
/// A smooth window parts the sum. Its near part is added up, zero by zero. By Poisson's formula its far part
/// is an integral over the density of the zeros, which the trapezoidal rule takes in a stretched log j. So
/// one rule serves every h that is analytic and of moderate growth for |arg j| < π/4 beyond the first zeros,
/// such as e^(−t j²) for t ≥ 10⁻⁸, rational functions and real powers, and nothing is expanded in 1/j.
struct SpectralRule {
  SpectralRule(int m, int digits);

  std::vector<Real> points;  ///< the zeros first. The last point stands for infinity.
  std::vector<Real> weights;
  int whole_zeros = 0;  ///< the number of zeros before the window, at which h may take any value
};

/// The k-th positive zero of J_m, from k = 1.
Real bessel_zero(int m, int k);

}  // namespace oracle
