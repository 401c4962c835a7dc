#pragma once

#include <functional>
#include <span>
#include <vector>

#include "core/numbers/norms.hpp"

namespace windermere {

struct Eigenpair {
  Real value;    ///< encloses the eigenvalue
  Reals vector;  ///< a unit eigenvector, approximately
};

/// The largest eigenvalue of a symmetric matrix.
Eigenpair largest_eigenpair(const Matrix& symmetric);

// In plain double, with rising eigenvalues. Eigen's solver is slow to compile, so all callers share these.
std::vector<double> symmetric_eigenvalues(const double* entries, long size);
/// The x of the largest λ in a x = λ b x, for a positive definite b; empty if it is not found.
std::vector<double> top_generalised_vector(const double* a, const double* b, long size);
std::vector<double> tridiagonal_eigenvalues(std::span<const double> diagonal, std::span<const double> beside);
/// The unit eigenvector of the largest one.
std::vector<double> top_tridiagonal_vector(std::span<const double> diagonal, std::span<const double> beside);

/// A proven upper bound of the spectral norm, about 10^-9 above it. Much quicker than an eigenpair.
Real spectral_norm_bound(const Matrix& a);
/// A proven upper bound of the largest eigenvalue μ of (a + aᵀ)/2, so that ‖e^(ta)‖ ≤ e^(tμ).
Real logarithmic_norm_bound(const Matrix& a);

/// Upper bounds of sup ‖e^(tA)‖ and of sup ‖t A e^(tA)‖ over 0 ≤ t ≤ t_max.
/// They hold for any square A. They lie within about 0.2% of the suprema (2% above 50 rows), unless a
/// non-normal A oscillates thousands of times before t_max.
Real semigroup_bound(const Matrix& generator, const Real& t_max, NormKind norm = NormKind::l2);
Real smoothing_bound(const Matrix& generator, const Real& t_max, NormKind norm = NormKind::l2);

// Questions about a matrix that are settled at precisions of their own, from a function that gives the
// matrix at the working precision.

using MatrixSource = std::function<Matrix()>;

/// True is proven. False means singular to some hundred digits.
bool is_invertible(const MatrixSource& matrix);

/// Whether all eigenvalues have a negative real part. True is proven.
bool is_stable(const MatrixSource& matrix);

/// Whether e^(tA) is bounded analytic: stable, apart from an eigenvalue 0 that has no Jordan block.
/// For a singular matrix this is a numerical test, not a proof.
bool is_bounded_analytic(const MatrixSource& matrix);

}  // namespace windermere
