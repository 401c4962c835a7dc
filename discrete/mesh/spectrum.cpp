#include "discrete/mesh/spectrum.hpp"

#include <Spectra/SymEigsSolver.h>

#include <Eigen/Eigenvalues>
#include <Eigen/SparseCholesky>
#include <algorithm>
#include <cfloat>

#include "core/support/context.hpp"

namespace windermere {
namespace {

constexpr Eigen::Index largest_dense = 400;
constexpr Eigen::Index basis_size = 16;
constexpr long ball_bits = 124;

using Factorisation = Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>>;

struct SpectraMap {
  using Scalar = double;
  Eigen::Index size;
  const ColumnMap& map;
  double factor;  ///< Spectra's thresholds expect a norm near 1

  [[nodiscard]] Eigen::Index rows() const { return size; }
  [[nodiscard]] Eigen::Index cols() const { return size; }
  void perform_op(const double* x, double* y) const {
    check_interrupt();
    Column::Map(y, size) = factor * map(Column::Map(x, size));
  }
};

/// Unit eigenvectors of a symmetric map, as columns: for its largest eigenvalue, or for the two at its ends.
Eigen::MatrixXd extreme_eigenvectors(Eigen::Index size, const ColumnMap& map, Eigen::Index count) {
  if (size <= 4 * basis_size) {
    Eigen::MatrixXd dense(size, size);
    for (Eigen::Index j = 0; j < size; ++j) dense.col(j) = map(Column::Unit(size, j));
    Eigen::MatrixXd vectors = Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd>(dense).eigenvectors();
    if (count == 2) vectors.col(size - 2) = vectors.col(0);
    return vectors.rightCols(count);
  }
  SpectraMap scaled{size, map, 1 / map(Column::LinSpaced(size, 1, 2).normalized()).norm()};
  for (const Eigen::Index basis : {basis_size, 4 * basis_size}) {
    Spectra::SymEigsSolver<SpectraMap> solver(scaled, count, basis);
    solver.init();
    solver.compute(count == 1 ? Spectra::SortRule::LargestAlge : Spectra::SortRule::BothEnds, 200, 1e-14);
    if (solver.info() == Spectra::CompInfo::Successful) return solver.eigenvectors();
  }
  throw Undetermined("Lanczos' method did not find an eigenvalue of this mesh");
}

/// An eigenvalue lies within the residual of Rayleigh's quotient.
Real rayleigh_ball(const Column& x, const Column& image, double rounding) {
  const double quotient = x.dot(image) / x.squaredNorm();
  Real ball(quotient);
  ball.widen(Real((image - quotient * x).norm() + rounding + 8 * DBL_EPSILON * std::abs(quotient)));
  return ball;
}

}  // namespace

ColumnMap factorise(const Sparse& symmetric) {
  const auto solver = std::make_shared<const Factorisation>(Eigen::SparseMatrix<double>(symmetric));
  if (solver->info() != Eigen::Success) return nullptr;
  return [solver](const Column& x) { return Column(solver->solve(x)); };
}

Real largest_eigenvalue(Eigen::Index size, const ColumnMap& map) {
  const Column x = extreme_eigenvectors(size, map, 1);
  return rayleigh_ball(x, map(x), 0);
}

Spectrum::Spectrum(const Sparse& stiffness, const Column& mass, const ColumnMap& solve, double bound)
    : bound_(bound) {
  const PrecisionScope precision(ball_bits);
  const Column root = mass.cwiseSqrt();
  symmetric_ = root.cwiseInverse().asDiagonal() * stiffness * root.cwiseInverse().asDiagonal();
  lowest_ = 1 / largest_eigenvalue(
                    mass.size(), [&](const Column& x) { return Column(root.cwiseProduct(solve(root.cwiseProduct(x)))); });
  lowest_.widen(Real(DBL_EPSILON * bound_));
  if (mass.size() <= largest_dense) {
    all_ = Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd>(Eigen::MatrixXd(symmetric_), Eigen::EigenvaluesOnly)
               .eigenvalues();
  }
}

Reals Spectrum::around(double lambda) const {
  if (lambda <= lowest_.to_double() || all_.size() == 1) return {lowest_};
  const double shift = std::min(lambda, bound_ * (1 + 1e-6));
  if (all_.size() == 0) return *found_.get(shift, [&] { return by_shift_and_invert(shift); });
  const Eigen::Index above = std::upper_bound(all_.begin() + 1, all_.end(), shift) - all_.begin();
  Reals nearest;
  for (Eigen::Index i = above - 1; i <= above && i < all_.size(); ++i) {
    nearest.emplace_back(all_(i));
    nearest.back().widen(Real(32 * DBL_EPSILON * bound_));
  }
  if (above == 1) nearest.front() = lowest_;
  return nearest;
}

/// The ends of the spectrum of (shift − K)⁻¹ belong to the neighbours of the shift.
Reals Spectrum::by_shift_and_invert(double shift) const {
  Eigen::SparseMatrix<double> shifted = -symmetric_;
  shifted.diagonal().array() += shift;
  const Factorisation solver(shifted);
  if (solver.info() != Eigen::Success) return by_shift_and_invert(shift * (1 + 1e-9));
  // The factorisation has no pivoting, so each solution is refined once.
  const ColumnMap inverse = [&](const Column& x) {
    const Column first = solver.solve(x);
    return Column(first + solver.solve(x - shifted * first));
  };
  const bool any_above = solver.vectorD().minCoeff() < 0;  // Sylvester's law of inertia
  const Eigen::MatrixXd vectors = extreme_eigenvectors(shifted.rows(), inverse, any_above ? 2 : 1);
  Reals nearest;
  for (const auto& x : vectors.colwise()) nearest.push_back(rayleigh_ball(x, symmetric_ * x, DBL_EPSILON * bound_));
  return nearest;
}

}  // namespace windermere
