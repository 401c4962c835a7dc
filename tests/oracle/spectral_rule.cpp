#include "tests/oracle/spectral_rule.hpp"

#include <boost/math/special_functions/bessel.hpp>
#include <cmath>
#include <numbers>

namespace oracle {
namespace {

/// Up to this j the points are evenly spaced in log j, which resolves e^(−t j²). Beyond it they thin out.
constexpr double evenly_spaced_to = 3e4;
/// The log of the last point. A sum whose terms fall like j^(−1.1) is complete there to 80 digits.
constexpr double last_logarithm = 2000;

/// The zeros of J_m in a unit length at x: 2/(π² x (J_m² + Y_m²)), from the asymptotic series of the modulus
/// (DLMF 10.18.17). Its least term is about e^(−2x).
Real density_of_zeros(int m, const Real& x) {
  Real sum = 1;
  Real term = 1;
  for (long k = 1; k < x && abs(term) > std::numeric_limits<Real>::epsilon(); ++k) {
    term *= Real((2 * k - 1) * (4L * m * m - (2 * k - 1) * (2 * k - 1))) / (8 * k * x * x);
    sum += term;
  }
  return 1 / (boost::math::constants::pi<Real>() * sum);
}

}  // namespace

Real bessel_zero(int m, int k) { return boost::math::cyl_bessel_j_zero(Real(m), k); }

SpectralRule::SpectralRule(int m, int digits) {
  // With zeros π apart, Poisson's formula is off by e^(−width²), and the window by as much at its two ends.
  const double exponent = digits * std::numbers::ln10;
  const double width = std::sqrt(exponent);
  const double start = exponent / 2 + 2 * m;
  const double centre = start + exponent;
  const double end = centre + exponent;
  const auto near_share = [&](const Real& j) {
    Real share = (j - centre) / width;
    mpfr_erfc(share.backend().data(), share.backend().data(), MPFR_RNDN);
    return share / 2;
  };

  for (Real j = bessel_zero(m, 1); j < end; j = bessel_zero(m, static_cast<int>(points.size()) + 1)) {
    points.push_back(j);
    weights.push_back(2 / (j * j) * near_share(j));
    if (j < start) ++whole_zeros;
  }

  // log j = u + e^u/evenly_spaced_to. Within the window, the points are no further apart than the zeros.
  const double step = std::numbers::pi / end;
  for (Real u = std::log(start); log(points.back()) < last_logarithm; u += step) {
    const Real stretch = exp(u) / evenly_spaced_to;
    const Real j = exp(u + stretch);
    points.push_back(j);
    weights.push_back(2 / j * (j < end ? 1 - near_share(j) : 1) * density_of_zeros(m, j) * (1 + stretch) *
                      step);
  }
}

}  // namespace oracle
