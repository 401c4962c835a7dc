#pragma once

#include "core/kernels/recurrence.hpp"
#include "core/kernels/table.hpp"

namespace windermere {

/// The Fourier–Bessel functions of order m on [0, 1], within the first N Zernike polynomials
/// R_n = r^m P_n^(0,m)(2r² − 1).
///
/// In those, the inverse of −Δ with zero boundary values is tridiagonal: with ν = m + 2n,
///
///     (−Δ)⁻¹ R_n = −R_(n−1)/(4ν(ν+1)) + R_n/(2ν(ν+2)) − R_(n+1)/(4(ν+1)(ν+2)).
///
/// The basis consists of the N eigenvectors of its truncation. The first ones are √2 J_m(j_k r)/J_(m+1)(j_k)
/// to full precision, and the rest stand in for the infinite tail, as the nodes of a Gauss rule do. So the
/// basis holds polynomials exactly, and analytic functions with a geometrically falling error.
/// The orders ∓1/2 give the even and odd Legendre polynomials, and the cosines and sines of an interval.
class RadialBasis {
 public:
  /// With `kept`, only that many of the first functions: a table of Bessel functions, and not a basis.
  RadialBasis(long twice_order, std::size_t size, Arithmetic arithmetic, std::size_t kept = SIZE_MAX);

  [[nodiscard]] std::size_t size() const { return wavenumbers_.size(); }
  /// Rising; the first ones are the zeros j_k.
  [[nodiscard]] const Reals& wavenumbers() const { return wavenumbers_; }
  /// The coefficients of r^m.
  [[nodiscard]] const Reals& harmonic() const { return harmonic_; }
  /// The two rows that give the last two Zernike coefficients of a function.
  [[nodiscard]] const Block& last_rows() const { return last_rows_; }

  /// Function k at radius i, stored as [i][k]. They are orthonormal for r dr; for the orders ∓1/2 they are
  /// multiplied by √r, and so orthonormal for dr.
  [[nodiscard]] Block functions_at(const Reals& radii) const;
  /// The coefficients of Σ a_n R_n.
  [[nodiscard]] Reals from_polynomials(Reals a) const;

 private:
  long twice_order_;
  std::size_t degrees_;
  Arithmetic arithmetic_;
  Reals wavenumbers_;
  Reals harmonic_;
  Block last_rows_;
  Recurrence polynomials_;
  PackedTable vectors_;  ///< [k][n]
};

}  // namespace windermere
