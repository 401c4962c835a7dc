#include "core/numbers/matrix_functions.hpp"

#include <algorithm>
#include <cmath>

#include "core/numbers/arb.hpp"
#include "core/support/context.hpp"

namespace windermere {
namespace {

constexpr long root_guard_bits = 64;  // the balls of an iteration grow by some bits in each turn
constexpr double series_octaves = 5;  // the logarithm's series is used once ‖a − I‖ ≤ 2^-this
constexpr long spare_turns = 60;      // of a root: for a small angle with the cut, and the quadratic end

using Rows = std::vector<std::vector<Scalar>>;

[[noreturn]] void refuse_matrix(const std::string& cause) {
  if (working_bits() < singular_bits) throw Undetermined("it seems that " + cause);
  throw NoMatrixFunction(cause);
}

Matrix with_error(Matrix a, const Real& error) {
  for (Real& entry : a.entries()) entry.widen(error);
  return a;
}

double distance_from_identity(const Matrix& a) {
  return (a - Matrix::identity(a.rows())).infinity_norm().log2_magnitude();
}

bool is_diagonal_matrix(const Matrix& a) {
  for (std::size_t i = 0; i < a.entries().size(); ++i) {
    if (i % (a.rows() + 1) != 0 && !a.entries()[i].is_zero()) return false;
  }
  return true;
}

/// The product form of Denman and Beavers. Throughout, √a = root · rest^(−1/2). An eigenvalue on the cut
/// stays there, so convergence proves that there is none.
Matrix square_root(const Matrix& a) {
  const Matrix one = Matrix::identity(a.rows());
  Matrix root = a;
  Matrix rest = a;
  long turns = spare_turns;
  double distance = distance_from_identity(a);
  for (long turn = 0; turn < turns; ++turn) {
    const std::optional<Matrix> inverted = solve(rest, one);
    if (!inverted) break;
    // An eigenvalue far from 1 nears it by two octaves a turn.
    if (turn == 0)
      turns += std::lround(std::max({0.0, distance, inverted->infinity_norm().log2_magnitude()}) / 2);
    root = Real(0.5) * (root * (one + *inverted));
    rest = Real(0.5) * one + Real(0.25) * (rest + *inverted);
    distance = distance_from_identity(rest);
    const Real rounding = (rest - rest.midpoints()).infinity_norm();
    if (distance < -1 && distance < std::max(rounding.log2_magnitude() + 2, -1.0 * working_bits()))
      return with_error(root,
                        root.infinity_norm() * (rest - one).infinity_norm());  // ‖r^(−1/2) − I‖ ≤ ‖r − I‖
  }
  refuse_matrix(
      "this operator has an eigenvalue on the negative real axis or at 0, so it has no real logarithm or "
      "root");
}

/// 2 artanh((a − I)/(a + I)), for a near I.
Matrix logarithm_by_series(const Matrix& a) {
  const Matrix one = Matrix::identity(a.rows());
  Matrix term = inverse(a + one) * (a - one);
  const Matrix square = term * term;
  const double least = term.infinity_norm().log2_magnitude() - static_cast<double>(working_bits());
  Matrix sum(a.rows(), a.rows());
  for (long n = 1; term.infinity_norm().log2_magnitude() > least; n += 2) {
    sum = std::move(sum) + (Real(2) / n) * term;
    term = term * square;
  }
  return with_error(std::move(sum), 3 * term.infinity_norm());
}

/// A basis of the kernel, as columns. Exact entries give the exact rank; else `exact` may be cleared.
Matrix kernel_of(const Matrix& a, bool& exact) {
  const std::size_t n = a.rows();
  charge(4 * std::pow(static_cast<double>(n), 3), "the kernel of this matrix");
  Rows rows(n);
  for (std::size_t i = 0; i < n * n; ++i) rows[i / n].emplace_back(a.entries()[i]);
  std::vector<std::size_t> pivots;
  std::vector<std::size_t> free;
  for (std::size_t column = 0; column < n; ++column) {
    const auto rest = rows.begin() + std::ssize(pivots);
    const auto best = std::max_element(rest, rows.end(), [column](const auto& p, const auto& q) {
      return is_below(abs(p[column].ball()).lower(), abs(q[column].ball()).lower());
    });
    if ((*best)[column].ball().contains_zero()) {
      exact =
          exact && std::all_of(rest, rows.end(), [column](const auto& row) { return row[column].is_zero(); });
      free.push_back(column);
      continue;
    }
    std::iter_swap(rest, best);
    const Scalar pivot = (*rest)[column];
    for (Scalar& entry : *rest) entry = entry / pivot;
    for (std::vector<Scalar>& row : rows) {
      const Scalar factor = row[column];
      for (std::size_t j = 0; j < n && &row != &*rest; ++j) row[j] = row[j] - factor * (*rest)[j];
    }
    pivots.push_back(column);
  }
  Matrix basis(n, free.size());
  for (std::size_t j = 0; j < free.size(); ++j) {
    basis(free[j], j) = 1;
    for (std::size_t i = 0; i < pivots.size(); ++i) basis(pivots[i], j) = -rows[i][free[j]].ball();
  }
  return basis;
}

Matrix whole_power(Matrix base, mpz_class exponent) {
  if (exponent < 0) return whole_power(inverse(base), -exponent);
  std::optional<Matrix> result;
  for (; exponent > 0; exponent /= 2) {
    if (exponent % 2 == 1) result = result ? *result * base : base;
    if (exponent > 1) base = base * base;
  }
  return result.value_or(Matrix::identity(base.rows()));
}

Matrix power_of_invertible(const Matrix& a, const Scalar& exponent) {
  const Scalar twice = 2 * exponent;
  if (!twice.is_whole()) return exp(exponent.ball() * log(a));
  const long octaves = std::lround(a.infinity_norm().log2_magnitude() / 2);
  return whole_power(ldexp(Real(1), octaves) * square_root(ldexp(Real(1), -2 * octaves) * a),
                     twice.exact().value_or(0).get_num());
}

/// With the projection P on the kernel along the range, a^p = (a + cP)^p − c^p P.
Matrix positive_power(const Matrix& a, const Scalar& exponent) {
  bool exact = true;
  const Matrix right = kernel_of(a, exact);
  if (right.columns() == 0) return power_of_invertible(a, exponent);
  const Matrix left = kernel_of(a.transposed(), exact).transposed();
  const std::optional<Matrix> dual =
      left.rows() == right.columns() ? solve(left * right, left) : std::nullopt;
  if (!dual) refuse_matrix("the eigenvalue 0 of this operator has a Jordan block, so it has no such power");
  const Matrix projection = right * *dual;
  const Real size = a.infinity_norm();
  Matrix result =
      power_of_invertible(a + size * projection, exponent) - real_power(size, exponent.ball()) * projection;
  if (exact) return result;
  lower_trust(Trust::assumed, "a matrix that is singular to the working precision is taken to be so");
  const Real spread = projection.infinity_norm();
  return with_error(result, spread * real_power(spread * (a * projection).infinity_norm(), exponent.ball()));
}

/// e^(ia).
ComplexMatrix turned(const Matrix& a) {
  return function_of([](const Matrix& z) { return exp(z); }, {Matrix(a.rows(), a.rows()), a});
}

}  // namespace

Matrix inverse(const Matrix& a) {
  std::optional<Matrix> inverted = solve(a, Matrix::identity(a.rows()));
  if (inverted) return std::move(*inverted);
  const char* cause = "this operator has no inverse: the shift lies on the spectrum";
  bool exact = true;
  if (kernel_of(a, exact).columns() > 0 && exact) throw NoMatrixFunction(cause);
  if (exact && std::ranges::all_of(a.entries(), &Real::is_exact))
    throw Undetermined("this matrix is too ill-conditioned for the working precision");
  refuse_matrix(cause);
}

Matrix log(const Matrix& a) {
  const PrecisionScope precision(working_bits() + root_guard_bits);
  const Real size = a.infinity_norm();
  if (!size.is_positive() || !size.is_finite()) refuse_matrix("this operator has no logarithm");
  const Real scale = distance_from_identity(a) < 0 ? Real(1) : size;
  Matrix root = (1 / scale) * a;
  long halvings = 0;
  for (; distance_from_identity(root) > -series_octaves; ++halvings) root = square_root(root);
  return ldexp(Real(1), halvings) * logarithm_by_series(root) + log(scale) * Matrix::identity(a.rows());
}

Matrix pow(const Matrix& a, const Scalar& exponent) {
  if (exponent.is_whole()) return whole_power(a, exponent.exact().value_or(0).get_num());
  if (!a.infinity_norm().is_finite()) throw Undetermined("no precision in reach gives this matrix a value");
  if (is_diagonal_matrix(a) && exponent.ball().is_positive()) {
    Matrix result = a;
    const auto has_root = [](const Real& entry) { return entry.is_zero() || entry.is_positive(); };
    for (std::size_t i = 0; i < a.rows(); ++i) result(i, i) = pow(Scalar(a(i, i)), exponent).ball();
    if (std::ranges::all_of(a.entries(), has_root)) return result;
  }
  const PrecisionScope precision(working_bits() + root_guard_bits);
  const bool regular = !exponent.ball().is_positive() || solve(a, Matrix::identity(a.rows()));
  return regular ? power_of_invertible(a, exponent) : positive_power(a, exponent);
}

Matrix sin(const Matrix& a) { return turned(a).im; }
Matrix cos(const Matrix& a) { return turned(a).re; }

ComplexMatrix approximate_inverse(const ComplexMatrix& a) {
  const std::size_t n = a.re.rows();
  const auto size = static_cast<slong>(n);
  acb_mat_t whole;
  acb_mat_init(whole, size, size);
  const auto entry = [&](std::size_t i) { return acb_mat_entry(whole, i / n, i % n); };
  for (std::size_t i = 0; i < n * n; ++i)
    acb_set_arb_arb(entry(i), raw(a.re.entries()[i]), raw(a.im.entries()[i]));
  const bool inverted = acb_mat_approx_inv(whole, whole, working_bits()) != 0;
  ComplexMatrix result{Matrix(n, n), Matrix(n, n)};
  for (std::size_t i = 0; i < n * n; ++i) {
    arb_get_mid_arb(raw(result.re.entries()[i]), acb_realref(entry(i)));
    arb_get_mid_arb(raw(result.im.entries()[i]), acb_imagref(entry(i)));
  }
  acb_mat_clear(whole);
  if (!inverted) throw Undetermined("a shift lies on the spectrum of this matrix");
  return result;
}

Matrix ComplexMatrix::embedded() const {
  Matrix joint(2 * re.rows(), 2 * re.columns());
  joint.set_block(0, 0, re);
  joint.set_block(0, re.columns(), Real(-1) * im);
  joint.set_block(re.rows(), 0, im);
  joint.set_block(re.rows(), re.columns(), re);
  return joint;
}

ComplexMatrix complexified(Matrix re) {
  Matrix im(re.rows(), re.columns());
  return {std::move(re), std::move(im)};
}

ComplexMatrix operator+(const ComplexMatrix& a, const ComplexMatrix& b) { return {a.re + b.re, a.im + b.im}; }

ComplexMatrix operator*(const ComplexMatrix& a, const ComplexMatrix& b) {
  if (a.is_real() && b.is_real()) return complexified(a.re * b.re);
  return {a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

ComplexMatrix function_of(const std::function<Matrix(const Matrix&)>& f, const ComplexMatrix& z) {
  if (z.is_real()) return complexified(f(z.re));
  const std::size_t n = z.re.rows();
  const Matrix joint = f(z.embedded());
  return {joint.block(0, 0, n, n), joint.block(n, 0, n, n)};
}

}  // namespace windermere
