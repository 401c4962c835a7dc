#pragma once

#include <limits>

#include "spectral/series/spectrum.hpp"

namespace windermere {

/// A radial function Σ g_k d_k φ_k, where Σ d_k φ_k is the harmonic function of boundary value 1, d_k² =
/// 2/z_k.
///
/// The first K of the g_k are the head. Past it, with Z the next eigenvalue,
///
///     g_k = Σ_p tail_p z_k^(−p) + r_k,    |r_k| ≤ remainder · (Z/z_k)^decay.
///
/// docs/error-control.md derives how each operation keeps that bound.
struct RadialSeries {
  Order order;
  Reals head;
  Reals tail;
  Real remainder;
  long decay = std::numeric_limits<int>::max();

  /// The harmonic function of this boundary value.
  static RadialSeries harmonic(Order order, const Real& value) { return {order, {}, {value}}; }

  /// Lengthens the head, if it is shorter.
  void extend(std::size_t length);
  /// Adds a term of at most size · (Z/z_k)^power to what is unknown of the tail.
  void add_remainder(const Real& size, long power);
  /// An upper bound of |g_k| past the head.
  [[nodiscard]] Real tail_bound() const;
  /// The boundary value. Throws `Undetermined` if the remainder is too rough to have one.
  [[nodiscard]] Real trace() const;
};

RadialSeries operator*(const Real& factor, RadialSeries x);
RadialSeries operator+(RadialSeries x, const RadialSeries& y);

/// factor · (−Δ) x, which ignores the boundary value; and factor · (−Δ)⁻¹ x with boundary value zero.
RadialSeries times_eigenvalue(RadialSeries x, const Real& factor);
RadialSeries over_eigenvalue(RadialSeries x, const Real& factor);

/// e^(θΔ) x with boundary value zero. What falls below 2^-bits of the result goes to the remainder.
RadialSeries heat_flow(RadialSeries x, const Real& theta, double bits);
/// Adds size · e^(−θ z_k) to the remainder.
void add_decayed_remainder(RadialSeries& x, const Real& size, const Real& theta);

/// Σ 2 g_k g'_k / z_k, the L² product on the unit radius.
Real inner(const RadialSeries& x, const RadialSeries& y);
/// The square of the gradient's norm on the unit radius.
Real dirichlet_energy(const RadialSeries& x);

}  // namespace windermere
