#pragma once

#include "spectral/series/series.hpp"

namespace windermere {

/// W(t) y = ∫₀ᵗ T0(t−s) D0 S(s) y ds, for y in a subspace on which B is a matrix.
///
/// If the row c gives a series its boundary value, and its eigenvalues are λ = rate · z, then
/// g(λ) = c (λ + B)⁻¹ (e^(tB) − e^(−λt)) y. Far above ‖B‖ the inverse is Neumann's series, which is the tail.
class Convolution {
 public:
  /// `moved` is e^(tB) y. What falls below 2^-bits goes to the remainder.
  Convolution(const Matrix& generator, Real t, Reals y, Reals moved, double bits);

  [[nodiscard]] RadialSeries series(Order order, const Real& rate, const Reals& row);

 private:
  /// c (−B)^p y and c (−B)^p e^(tB) y, for p < count.
  std::pair<Reals, Reals> moments(const Reals& row, std::size_t count);
  [[nodiscard]] std::size_t terms_at(double lambda) const;
  [[nodiscard]] Real scalar_coefficient(const Real& lambda, const Real& decay) const;
  [[nodiscard]] Reals solved_coefficient(const Real& lambda, const Real& decay) const;

  const Matrix& generator_;
  Real t_;
  Real size_;  ///< an upper bound of ‖B‖ in the maximum norm
  double bits_;
  std::vector<Reals> powers_on_start_;
  std::vector<Reals> powers_on_end_;
};

}  // namespace windermere
