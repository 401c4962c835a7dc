#include "core/numbers/eigenvalues.hpp"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>
#include <cfloat>
#include <cmath>

#include "core/numbers/arb.hpp"
#include "core/support/context.hpp"

namespace windermere {
namespace {

using Solver = Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd>;

/// Over the largest entry. Across a smaller gap, eigenvectors in double are too poor for Newton's method.
constexpr double least_gap = 1e-11;
constexpr double least_newton_gain = 4;  // bits; a step that gains less has reached the rounding
constexpr int most_sweeps = 60;  // Jacobi's method converges quadratically; what it leaves enters the radius
constexpr double solver_rounding = 1e-14;          // an estimate of Eigen's error, over the norm
constexpr double largest_scaling_exponent = 1e15;  // so that a double holds it to the unit

Solver tridiagonal_solver(std::span<const double> diagonal, std::span<const double> beside, int options) {
  Solver solver;
  solver.computeFromTridiagonal(Eigen::VectorXd::Map(diagonal.data(), std::ssize(diagonal)),
                                Eigen::VectorXd::Map(beside.data(), std::ssize(beside)), options);
  return solver;
}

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
  for (int sweep = 0; sweep < most_sweeps && rotated; ++sweep) {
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

/// For entries that are themselves only good to double.
Eigenpair largest_in_double(const Matrix& symmetric) {
  const Real size = largest_magnitude(symmetric.entries());
  const Matrix unit = (size.is_zero() ? Real(1) : 1 / size) * symmetric;
  const auto n = static_cast<Eigen::Index>(symmetric.rows());
  Eigen::MatrixXd entries(n, n);
  for (Eigen::Index i = 0; i < n * n; ++i) entries(i) = unit.entries()[i].to_double();
  const Solver solver(entries);
  const Eigen::Index last = n - 1;
  Eigenpair top{size * Real(solver.eigenvalues()(last)), {}};
  top.value.widen((symmetric - symmetric.midpoints()).infinity_norm() +
                  Real(solver_rounding) * symmetric.infinity_norm());
  for (Eigen::Index i = 0; i <= last; ++i) top.vector.emplace_back(solver.eigenvectors()(i, last));
  return top;
}

/// a = 2^exponent (entries + E) with ‖E‖ ≤ error. The largest entry is near 1.
struct Rounded {
  Eigen::MatrixXd entries;
  long exponent = 0;
  double error = 0;
};

Rounded round_scaled(const Matrix& a, const Real& size) {
  Rounded result{Eigen::MatrixXd(a.rows(), a.columns()), std::lround(size.log2_magnitude())};
  Real entry;
  for (std::size_t i = 0; i < a.entries().size(); ++i) {
    arb_mul_2exp_si(raw(entry), raw(a.entries()[i]), -result.exponent);
    result.entries(static_cast<Eigen::Index>(i / a.columns()), static_cast<Eigen::Index>(i % a.columns())) =
        entry.to_double();
    result.error = std::max(result.error, mag_get_d(arb_radref(raw(entry))));
  }
  result.error = (result.error + 4 * DBL_EPSILON) * static_cast<double>(std::max(a.rows(), a.columns()));
  return result;
}

/// If Cholesky's method in double succeeds on c I − s, then c I − s ≥ −(n + 1) ε trace (Rump, 2006).
double largest_eigenvalue_bound(const Eigen::MatrixXd& symmetric) {
  const auto n = static_cast<double>(symmetric.rows());
  const double norm = symmetric.cwiseAbs().rowwise().sum().maxCoeff() * (1 + n * DBL_EPSILON);
  const double slack = 4 * (n + 2) * n * DBL_EPSILON * norm + DBL_MIN;
  const double candidate = Solver(symmetric, Eigen::EigenvaluesOnly).eigenvalues().maxCoeff() + slack;
  Eigen::MatrixXd shifted = -symmetric;
  shifted.diagonal().array() += candidate;
  const bool proven = std::isfinite(candidate) && shifted.llt().info() == Eigen::Success;
  return proven ? candidate + slack : norm;
}

bool is_scalable(const Real& size) {
  return size.is_finite() && std::abs(size.log2_magnitude()) < largest_scaling_exponent;
}

/// Newton's method for the top eigenvector of the midpoints, with the eigenvectors in double as its inverse.
Reals top_vector(const Matrix& symmetric, const Rounded& unit) {
  const Solver solver(unit.entries);
  const Eigen::Index last = unit.entries.rows() - 1;
  const Eigen::MatrixXd others = solver.eigenvectors().leftCols(last);
  const Eigen::VectorXd gaps =
      (solver.eigenvalues()(last) - solver.eigenvalues().head(last).array()).max(least_gap);
  const Matrix middle = ldexp(Real(1), -unit.exponent) * symmetric.midpoints();
  Reals x;
  for (const double entry : solver.eigenvectors().col(last)) x.emplace_back(entry);
  for (double previous = INFINITY; gaps(last - 1) > least_gap;) {
    const Reals image = middle * x;
    const Matrix residual = Matrix::column(added(scaled(-dot(x, image) / dot(x, x), x), image)).midpoints();
    const Real size = largest_magnitude(residual.entries());
    const double now = size.log2_magnitude();
    if (now < 4 - static_cast<double>(working_bits()) || !(now < previous - least_newton_gain)) break;
    previous = now;
    const Rounded load = round_scaled(residual, size);
    const Eigen::VectorXd step = others * (others.transpose() * load.entries).cwiseQuotient(gaps);
    for (Eigen::Index i = 0; i <= last; ++i) x[i] = (x[i] + ldexp(Real(step(i)), load.exponent)).midpoint();
  }
  return Matrix::column(scaled(1 / sqrt(dot(x, x)), x)).midpoints().entries();
}

/// Temple's inequality: if β ≥ λ₂ is below Rayleigh's quotient ρ, then 0 ≤ λ₁ − ρ ≤ ‖residual‖²/(ρ − β).
/// Any change of rank one that lowers the matrix gives such a β. Nothing if λ₂ is too near.
std::optional<Eigenpair> isolated_eigenpair(const Matrix& symmetric) {
  const Real size = largest_magnitude(symmetric.entries());
  if (!is_scalable(size)) return std::nullopt;
  charge(std::pow(static_cast<double>(symmetric.rows()), 3) / 10, "an eigenvalue problem");
  Reals x = top_vector(symmetric, round_scaled(symmetric, size));
  const Reals image = symmetric * x;
  Real quotient = dot(x, image) / dot(x, x);
  const Matrix lowering =
      Matrix::column(scaled(2 * symmetric.infinity_norm(), x)) * Matrix::column(x).transposed();
  const Real gap = quotient - logarithmic_norm_bound(symmetric - lowering);
  if (!(gap - Real(4 * least_gap) * size).is_positive()) return std::nullopt;
  const Reals residual = added(scaled(-quotient, x), image);
  quotient.widen(dot(residual, residual) / dot(x, x) / gap);
  return Eigenpair{std::move(quotient), std::move(x)};
}

}  // namespace

Eigenpair largest_eigenpair(const Matrix& symmetric) {
  const std::size_t n = symmetric.rows();
  if (n == 1) return {symmetric(0, 0), {1}};
  if (!symmetric.infinity_norm().is_finite()) return {Real::unknown(), Reals(n)};
  if (context().trust == Trust::double_only) return largest_in_double(symmetric);
  if (std::optional<Eigenpair> top = n > 2 ? isolated_eigenpair(symmetric) : std::nullopt)
    return std::move(*top);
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
  const Real factor = widened(1, (vectors.transposed() * vectors - Matrix::identity(n)).infinity_norm());
  return {top / factor, vectors.block(0, best, n, 1).entries()};
}

std::vector<double> symmetric_eigenvalues(const double* entries, long size) {
  const Solver solver(Eigen::MatrixXd(Eigen::MatrixXd::Map(entries, size, size)), Eigen::EigenvaluesOnly);
  return {solver.eigenvalues().begin(), solver.eigenvalues().end()};
}

std::vector<double> top_generalised_vector(const double* a, const double* b, long size) {
  const Eigen::GeneralizedSelfAdjointEigenSolver<Eigen::MatrixXd> solver(Eigen::MatrixXd::Map(a, size, size),
                                                                         Eigen::MatrixXd::Map(b, size, size));
  const auto top = solver.eigenvectors().col(size - 1);
  return solver.info() == Eigen::Success ? std::vector(top.begin(), top.end()) : std::vector<double>();
}

std::vector<double> tridiagonal_eigenvalues(std::span<const double> diagonal,
                                            std::span<const double> beside) {
  const Solver solver = tridiagonal_solver(diagonal, beside, Eigen::EigenvaluesOnly);
  return {solver.eigenvalues().begin(), solver.eigenvalues().end()};
}

std::vector<double> top_tridiagonal_vector(std::span<const double> diagonal, std::span<const double> beside) {
  const Solver solver = tridiagonal_solver(diagonal, beside, Eigen::ComputeEigenvectors);
  const auto top = solver.eigenvectors().col(std::ssize(diagonal) - 1);
  return {top.begin(), top.end()};
}

Real spectral_norm_bound(const Matrix& a) {
  const Real size = largest_magnitude(a.entries());
  if (!is_scalable(size)) return size * static_cast<long>(std::max(a.rows(), a.columns()));
  const Rounded unit = round_scaled(a, size);
  const Eigen::MatrixXd gram = unit.entries.transpose() * unit.entries;
  const double rounding = 2 * static_cast<double>(a.rows()) * DBL_EPSILON * gram.trace();
  const double bound = std::sqrt(largest_eigenvalue_bound(gram) + rounding) + unit.error;
  return ldexp(Real(bound * (1 + 4 * DBL_EPSILON)), unit.exponent);
}

Real logarithmic_norm_bound(const Matrix& a) {
  const Matrix twice = a + a.transposed();
  const Real size = largest_magnitude(twice.entries());
  if (!is_scalable(size)) return size * static_cast<long>(a.rows());
  const Rounded unit = round_scaled(twice, size);
  return ldexp(Real(largest_eigenvalue_bound(unit.entries)) + Real(unit.error), unit.exponent - 1).upper();
}

}  // namespace windermere
