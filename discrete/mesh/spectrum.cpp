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

/// Eigen's factors, with a quicker solve than its own, in which each addition waits for the one before.
class Solver {
 public:
  explicit Solver(const Eigen::SparseMatrix<double>& matrix) : factors_(matrix) {
    if (succeeded()) inverse_pivots_ = factors_.vectorD().cwiseInverse();
  }

  [[nodiscard]] bool succeeded() const { return factors_.info() == Eigen::Success; }
  /// By Sylvester's law of inertia.
  [[nodiscard]] bool has_negative_eigenvalue() const { return inverse_pivots_.minCoeff() < 0; }

  [[nodiscard]] Column solve(const Column& load) const {
    const auto& lower = factors_.matrixL().nestedExpression();  // without its unit diagonal
    const int* starts = lower.outerIndexPtr();
    const int* rows = lower.innerIndexPtr();
    const double* entries = lower.valuePtr();
    const auto& order = factors_.permutationP().indices();
    Column x(load.size());
    for (Eigen::Index i = 0; i < x.size(); ++i) x(order(i)) = load(i);
    for (Eigen::Index j = 0; j < x.size(); ++j) {
      const double known = x(j);
      if (known == 0) continue;
      for (int k = starts[j]; k < starts[j + 1]; ++k) x(rows[k]) -= entries[k] * known;
    }
    for (Eigen::Index j = x.size() - 1; j >= 0; --j) {
      const auto term = [&](int k) { return entries[k] * x(rows[k]); };
      double sum = 0;
      int k = starts[j + 1] - 1;
      for (; k >= starts[j] + 3; k -= 4) sum += (term(k) + term(k - 1)) + (term(k - 2) + term(k - 3));
      for (; k >= starts[j]; --k) sum += term(k);
      x(j) = x(j) * inverse_pivots_(j) - sum;
    }
    Column solution(x.size());
    for (Eigen::Index i = 0; i < x.size(); ++i) solution(i) = x(order(i));
    return solution;
  }

 private:
  Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>> factors_;
  Column inverse_pivots_;
};

/// (shift − K)⁻¹. The factorisation has no pivoting, so each solution is refined once.
class ShiftedInverse {
 public:
  ShiftedInverse(const Sparse& symmetric, double shift) : shifted_(-symmetric) {
    shifted_.diagonal().array() += shift;
    while (!(solver_ = std::make_unique<Solver>(shifted_))->succeeded())
      shifted_.diagonal().array() += 1e-9 * shift;
  }

  [[nodiscard]] bool has_eigenvalue_above() const { return solver_->has_negative_eigenvalue(); }
  Column operator()(const Column& x) const {
    const Column first = solver_->solve(x);
    return first + solver_->solve(x - shifted_ * first);
  }

 private:
  Eigen::SparseMatrix<double> shifted_;
  std::unique_ptr<Solver> solver_;
};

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
  const auto solver = std::make_shared<const Solver>(Eigen::SparseMatrix<double>(symmetric));
  if (!solver->succeeded()) return nullptr;
  return [solver](const Column& x) { return solver->solve(x); };
}

Real largest_eigenvalue(Eigen::Index size, const ColumnMap& map) {
  const Column x = extreme_eigenvectors(size, map, 1);
  return rayleigh_ball(x, map(x), 0);
}

MeshSpectrum::MeshSpectrum(const Sparse& stiffness, const Column& mass, const ColumnMap& solve, double bound)
    : bound_(bound) {
  const PrecisionScope precision(ball_bits);
  const Column root = mass.cwiseSqrt();
  symmetric_ = root.cwiseInverse().asDiagonal() * stiffness * root.cwiseInverse().asDiagonal();
  lowest_ = 1 / largest_eigenvalue(mass.size(), [&](const Column& x) {
              return Column(root.cwiseProduct(solve(root.cwiseProduct(x))));
            });
  lowest_.widen(Real(DBL_EPSILON * bound_));
  if (mass.size() <= largest_dense) {
    all_ = Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd>(Eigen::MatrixXd(symmetric_), Eigen::EigenvaluesOnly)
               .eigenvalues();
  }
}

Reals MeshSpectrum::around(double lambda) const {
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
Reals MeshSpectrum::by_shift_and_invert(double shift) const {
  const ShiftedInverse inverse(symmetric_, shift);
  const Eigen::MatrixXd vectors =
      extreme_eigenvectors(symmetric_.rows(), std::cref(inverse), inverse.has_eigenvalue_above() ? 2 : 1);
  const auto ball = [this](const Column& x) {
    return rayleigh_ball(x, symmetric_ * x, DBL_EPSILON * bound_);
  };
  Reals nearest;
  for (const auto& x : vectors.colwise()) {
    nearest.push_back(ball(x));
    // A very near neighbour drowns the other, which then needs a step of Rayleigh's iteration.
    if (nearest.back().radius().to_double() > 1e-13 * bound_)
      nearest.back() =
          ball(ShiftedInverse(symmetric_, nearest.back().to_double() * (1 + 1e-10))(x).normalized());
  }
  return nearest;
}

}  // namespace windermere
