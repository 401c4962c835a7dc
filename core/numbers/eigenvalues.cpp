#include "core/numbers/eigenvalues.hpp"

#include <Eigen/Eigenvalues>
#include <cmath>

#include "core/support/context.hpp"

namespace windermere {
namespace {

/// Columns (p, q) ← (c p − s q, s p + c q), on midpoints.
void rotate_columns(Matrix& a, std::size_t p, std::size_t q, const Real& c, const Real& s) {
  for (std::size_t i = 0; i < a.rows(); ++i) {
    Real first = (c * a(i, p) - s * a(i, q)).midpoint();
    a(i, q) = (s * a(i, p) + c * a(i, q)).midpoint();
    a(i, p) = std::move(first);
  }
}

/// Approximate eigenvectors, as columns, by Jacobi's rotations.
Matrix jacobi_vectors(Matrix a) {
  const std::size_t n = a.rows();
  Matrix vectors = Matrix::identity(n);
  const double negligible = a.infinity_norm().log2_magnitude() - static_cast<double>(working_bits()) + 4;
  bool rotated = true;
  for (int sweep = 0; sweep < 60 && rotated; ++sweep) {
    rotated = false;
    charge(10 * std::pow(static_cast<double>(n), 3), "an eigenvalue problem");
    for (std::size_t p = 0; p < n; ++p) {
      for (std::size_t q = p + 1; q < n; ++q) {
        if (a(p, q).log2_magnitude() <= negligible) continue;
        rotated = true;
        const Real cotangent = ((a(q, q) - a(p, p)) / (2 * a(p, q))).midpoint();
        const Real t =
            ((cotangent.is_negative() ? -1 : 1) / (abs(cotangent) + sqrt(1 + cotangent * cotangent)))
                .midpoint();
        const Real c = (1 / sqrt(1 + t * t)).midpoint();
        const Real s = (t * c).midpoint();
        const Real first = (a(p, p) - t * a(p, q)).midpoint();
        const Real second = (a(q, q) + t * a(p, q)).midpoint();
        rotate_columns(a, p, q, c, s);
        rotate_columns(vectors, p, q, c, s);
        for (std::size_t i = 0; i < n; ++i) {
          a(p, i) = a(i, p);
          a(q, i) = a(i, q);
        }
        a(p, p) = first;
        a(q, q) = second;
        a(p, q) = a(q, p) = 0;
      }
    }
  }
  return vectors;
}

Eigen::MatrixXd rounded(const Matrix& symmetric) {
  const auto n = static_cast<Eigen::Index>(symmetric.rows());
  Eigen::MatrixXd result(n, n);
  for (Eigen::Index i = 0; i < n * n; ++i) result(i) = symmetric.entries()[i].to_double();
  return result;
}

/// For entries that are themselves only good to double.
Eigenpair largest_in_double(const Matrix& symmetric) {
  const Real size = largest_magnitude(symmetric.entries());
  const Matrix unit = (size.is_zero() ? Real(1) : 1 / size) * symmetric;
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(rounded(unit));
  const Eigen::Index last = solver.eigenvalues().size() - 1;
  Eigenpair top{size * Real(solver.eigenvalues()(last)), {}};
  top.value.widen((symmetric - symmetric.midpoints()).infinity_norm() +
                  Real(1e-14) * symmetric.infinity_norm());
  for (Eigen::Index i = 0; i <= last; ++i) top.vector.emplace_back(solver.eigenvectors()(i, last));
  return top;
}

}  // namespace

Eigenpair largest_eigenpair(const Matrix& symmetric) {
  const std::size_t n = symmetric.rows();
  if (n == 1) return {symmetric(0, 0), {1}};
  if (!symmetric.infinity_norm().is_finite()) return {Real::unknown(), Reals(n)};
  if (context().trust == Trust::double_only) return largest_in_double(symmetric);
  const Matrix vectors = jacobi_vectors(symmetric.midpoints());
  Matrix rotated = vectors.transposed() * symmetric * vectors;
  std::size_t best = 0;
  Real top = rotated(0, 0);
  for (std::size_t i = 1; i < n; ++i) {
    if ((rotated(i, i).midpoint() - rotated(best, best).midpoint()).is_positive()) best = i;
    top = max(top, rotated(i, i));
  }
  for (std::size_t i = 0; i < n; ++i) rotated(i, i) = 0;
  // Weyl: the part off the diagonal moves an eigenvalue by at most its norm. Ostrowski: a basis that is
  // orthonormal up to δ changes it by a factor within 1 ± δ.
  top.widen(rotated.infinity_norm());
  Real factor = 1;
  factor.widen((vectors.transposed() * vectors - Matrix::identity(n)).infinity_norm());
  return {top / factor, vectors.block(0, best, n, 1).entries()};
}

Real spectral_norm_bound(const Matrix& a) {
  const Real size = largest_magnitude(a.entries());
  if (size.is_zero() || !size.is_finite()) return size;
  const Matrix unit = (1 / size) * a;
  const Matrix gram = unit.transposed() * unit;
  const double estimate =
      Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd>(rounded(gram), Eigen::EigenvaluesOnly)
          .eigenvalues()
          .maxCoeff();
  // λ I − aᵀa has a Cholesky factor only if λ > ‖a‖².
  const Real candidate(estimate * (1 + 1e-9));
  const bool proven = cholesky(candidate * Matrix::identity(gram.rows()) - gram).has_value();
  return (size * sqrt(proven ? candidate : gram.infinity_norm())).upper();
}

}  // namespace windermere
