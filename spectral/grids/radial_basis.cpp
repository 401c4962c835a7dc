#include "spectral/grids/radial_basis.hpp"

#include <Eigen/Eigenvalues>

#include <algorithm>
#include <cmath>

#include "core/numbers/arb.hpp"
#include "core/support/context.hpp"

namespace windermere {
namespace {

/// A symmetric tridiagonal matrix, whose eigenvectors for x obey
/// b_(n−1) p_(n−1) + a_n p_n + b_n p_(n+1) = x p_n.
struct Tridiagonal {
  Reals diagonal;
  Reals beside;
};

/// ν = m + 2n.
Real degree(long twice_order, std::size_t n) {
  return ldexp(Real(twice_order + 4 * static_cast<long>(n)), -1);
}

/// (−Δ)⁻¹ in the orthonormal polynomials √(2(ν+1)) R_n.
Tridiagonal inverse_laplacian(long twice_order, std::size_t size) {
  Tridiagonal matrix;
  for (std::size_t n = 0; n < size; ++n) {
    const Real nu = degree(twice_order, n);
    matrix.diagonal.push_back(1 / ((n == 0 ? 4 * (nu + 1) : 2 * nu) * (nu + 2)));
    matrix.beside.push_back(-1 / (4 * (nu + 2) * sqrt((nu + 1) * (nu + 3))));
  }
  return matrix;
}

/// The multiplication by r² in the same polynomials.
Tridiagonal times_square(long twice_order, std::size_t size) {
  const Real m = degree(twice_order, 0);
  Tridiagonal matrix;
  for (std::size_t n = 0; n < size; ++n) {
    const Real nu = degree(twice_order, n);
    const auto next = static_cast<long>(n) + 1;
    matrix.diagonal.push_back(n == 0 ? (m + 1) / (m + 2) : ldexp(1 + m * m / (nu * (nu + 2)), -1));
    matrix.beside.push_back(next * (m + next) / ((nu + 2) * sqrt((nu + 1) * (nu + 3))));
  }
  return matrix;
}

arf_ptr middle(Real& x) { return arb_midref(raw(x)); }
arf_srcptr middle(const Real& x) { return arb_midref(raw(x)); }

/// p_(n+1) = ((x − a_n) p_n − b_(n−1) p_(n−1))/b_n on midpoints, as radii would only grow.
class Recurrence {
 public:
  explicit Recurrence(Tridiagonal matrix) : matrix_(std::move(matrix)) {
    for (const Real& b : matrix_.beside) inverses_.push_back(1 / b);
  }

  /// Fills p_1, …, p_(count−1) from p_0.
  void run(const Real& x, Real* p, std::size_t count) const {
    const long bits = working_bits();
    Real factor;
    for (std::size_t n = 0; n + 1 < count; ++n) {
      arf_ptr next = middle(p[n + 1]);
      arf_sub(middle(factor), middle(x), middle(matrix_.diagonal[n]), bits, ARF_RND_DOWN);
      arf_mul(next, middle(factor), middle(p[n]), bits, ARF_RND_DOWN);
      if (n > 0) arf_submul(next, middle(matrix_.beside[n - 1]), middle(p[n - 1]), bits, ARF_RND_DOWN);
      arf_mul(next, next, middle(inverses_[n]), bits, ARF_RND_DOWN);
    }
  }

 private:
  Tridiagonal matrix_;
  Reals inverses_;
};

/// The matrix from its last row to its first, and then a 1 that makes the residual one more entry.
Tridiagonal reversed(Tridiagonal matrix) {
  matrix.beside.pop_back();
  std::reverse(matrix.diagonal.begin(), matrix.diagonal.end());
  std::reverse(matrix.beside.begin(), matrix.beside.end());
  matrix.beside.emplace_back(1);
  return matrix;
}

Eigen::VectorXd eigenvalues_in_double(const Tridiagonal& matrix) {
  const auto size = static_cast<Eigen::Index>(matrix.diagonal.size());
  Eigen::VectorXd diagonal(size);
  Eigen::VectorXd beside(size - 1);
  // Eigen's test for convergence expects entries of size 1 or more.
  const double scale = 1 / matrix.diagonal.back().to_double();
  for (Eigen::Index n = 0; n < size; ++n) {
    diagonal[n] = scale * matrix.diagonal[static_cast<std::size_t>(n)].to_double();
    if (n + 1 < size) beside[n] = scale * matrix.beside[static_cast<std::size_t>(n)].to_double();
  }
  Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver;
  return solver.computeFromTridiagonal(diagonal, beside, Eigen::EigenvaluesOnly).eigenvalues() / scale;
}

/// Improves the eigenvalue by Rayleigh quotients, and writes its unit vector with a positive first entry.
/// The recurrence runs down from the last entry, the direction in which Bessel functions grow (Miller).
void refine_eigenpair(const Recurrence& downwards, std::size_t size, double bits, Real& value, Real* vector) {
  Reals p(size + 1);
  p[0] = 1;
  Real square;
  for (int turn = 0; turn < 32; ++turn) {
    downwards.run(value, p.data(), size + 1);
    arb_approx_dot(raw(square), nullptr, 0, raw(p[0]), 1, raw(p[0]), 1, static_cast<slong>(size),
                   working_bits());
    const Real change = p[size] * p[size - 1] / square;
    value = (value - change).midpoint();
    if (change.log2_magnitude() < value.log2_magnitude() - bits) break;
  }
  const Real factor = (p[size - 1].is_negative() ? -1 : 1) / sqrt(square);
  for (std::size_t n = 0; n < size; ++n)
    arf_mul(middle(vector[n]), middle(p[size - 1 - n]), middle(factor), working_bits(), ARF_RND_DOWN);
}

}  // namespace

RadialBasis::RadialBasis(long twice_order, std::size_t size, Arithmetic arithmetic)
    : twice_order_(twice_order), arithmetic_(arithmetic) {
  const PrecisionScope precision(arithmetic.ball_bits());
  const Tridiagonal matrix = inverse_laplacian(twice_order, size);
  const Eigen::VectorXd guesses = eigenvalues_in_double(matrix);
  const Recurrence downwards(reversed(matrix));
  const Real first_norm = sqrt(Real(twice_order + 2));
  Reals vectors(size * size);
  Reals last_rows(2 * size);
  for (std::size_t k = 0; k < size; ++k) {
    check_interrupt();
    Real value(guesses[static_cast<Eigen::Index>(size - 1 - k)]);
    Real* vector = &vectors[k * size];
    refine_eigenpair(downwards, size, static_cast<double>(arithmetic.bits()), value, vector);
    wavenumbers_.push_back((1 / sqrt(value)).midpoint());
    harmonic_.push_back(vector[0] / first_norm);
    last_rows[k] = vector[size - 2];
    last_rows[size + k] = vector[size - 1];
  }
  last_rows_ = Block(last_rows, arithmetic);
  vectors_ = PackedTable({Block(vectors, arithmetic)}, size, size);
}

Block RadialBasis::functions_at(const Reals& radii) const {
  const PrecisionScope precision(arithmetic_.ball_bits());
  const Recurrence upwards(times_square(twice_order_, size()));
  const Real first_norm = sqrt(Real(twice_order_ + 2));
  Reals polynomials(radii.size() * size());
  for (std::size_t i = 0; i < radii.size(); ++i) {
    polynomials[i * size()] = first_norm * pow(radii[i], (twice_order_ + 1) / 2);
    upwards.run(radii[i] * radii[i], &polynomials[i * size()], size());
  }
  return vectors_ * Block(polynomials, arithmetic_);
}

}  // namespace windermere
