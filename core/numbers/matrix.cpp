#include "core/numbers/matrix.hpp"

#include <algorithm>
#include <cmath>

#include "core/numbers/arb.hpp"
#include "core/support/context.hpp"

namespace windermere {
namespace {

/// An Arb matrix that owns a copy of the entries.
class ArbMatrix {
 public:
  ArbMatrix(std::size_t rows, std::size_t columns) {
    arb_mat_init(matrix_, static_cast<slong>(rows), static_cast<slong>(columns));
  }
  explicit ArbMatrix(const Matrix& source) : ArbMatrix(source.rows(), source.columns()) {
    for (std::size_t i = 0; i < source.rows(); ++i) {
      for (std::size_t j = 0; j < source.columns(); ++j)
        arb_set(arb_mat_entry(matrix_, i, j), raw(source(i, j)));
    }
  }
  ArbMatrix(const ArbMatrix&) = delete;
  ArbMatrix& operator=(const ArbMatrix&) = delete;
  ~ArbMatrix() { arb_mat_clear(matrix_); }

  arb_mat_struct* get() { return matrix_; }

  Matrix take() {
    Matrix result(arb_mat_nrows(matrix_), arb_mat_ncols(matrix_));
    for (std::size_t i = 0; i < result.rows(); ++i) {
      for (std::size_t j = 0; j < result.columns(); ++j)
        arb_swap(raw(result(i, j)), arb_mat_entry(matrix_, i, j));
    }
    return result;
  }

 private:
  arb_mat_t matrix_;
};

double cube(std::size_t size) { return std::pow(static_cast<double>(size), 3); }

Real strided_dot(const Real* a, const Real* b, std::size_t stride, std::size_t count) {
  Real result;
  if (count > 0)
    arb_dot(raw(result), nullptr, 0, raw(*a), 1, raw(*b), static_cast<slong>(stride),
            static_cast<slong>(count), working_bits());
  return result;
}

}  // namespace

Real dot(const Reals& a, const Reals& b) {
  return strided_dot(a.data(), b.data(), 1, std::min(a.size(), b.size()));
}

Real polynomial_value(const Reals& coefficients, std::size_t count, const Real& x) {
  Real result;
  if (count > 0)
    _arb_poly_evaluate_horner(raw(result), raw(coefficients[0]), static_cast<slong>(count), raw(x),
                              working_bits());
  return result;
}

Reals scaled(const Real& factor, Reals x) {
  for (Real& entry : x) entry *= factor;
  return x;
}

Reals added(Reals x, const Reals& y) {
  if (x.size() < y.size()) x.resize(y.size());
  for (std::size_t i = 0; i < y.size(); ++i) x[i] += y[i];
  return x;
}

Real largest_magnitude(const Reals& x) {
  Real ball;
  if (!x.empty()) _arb_vec_get_mag(arb_radref(raw(ball)), raw(x[0]), static_cast<slong>(x.size()));
  return ball.radius();
}

Matrix Matrix::identity(std::size_t size) {
  Matrix result(size, size);
  for (std::size_t i = 0; i < size; ++i) result(i, i) = 1;
  return result;
}

Matrix Matrix::column(Reals entries) {
  Matrix result;
  result.rows_ = entries.size();
  result.columns_ = 1;
  result.entries_ = std::move(entries);
  return result;
}

Matrix Matrix::transposed() const {
  Matrix result(columns_, rows_);
  for (std::size_t i = 0; i < rows_; ++i) {
    for (std::size_t j = 0; j < columns_; ++j) result(j, i) = (*this)(i, j);
  }
  return result;
}

Matrix Matrix::midpoints() const {
  Matrix result = *this;
  for (Real& entry : result.entries_) mag_zero(arb_radref(raw(entry)));
  return result;
}

Matrix Matrix::block(std::size_t row, std::size_t column, std::size_t rows, std::size_t columns) const {
  Matrix result(rows, columns);
  for (std::size_t i = 0; i < rows; ++i) {
    std::copy_n(&(*this)(row + i, column), columns, &result(i, 0));
  }
  return result;
}

void Matrix::set_block(std::size_t row, std::size_t column, const Matrix& block) {
  for (std::size_t i = 0; i < block.rows(); ++i)
    std::copy_n(&block(i, 0), block.columns(), &(*this)(row + i, column));
}

Real Matrix::infinity_norm() const {
  Reals sums(rows_);
  for (std::size_t i = 0; i < entries_.size(); ++i) sums[i / columns_] += abs(entries_[i]);
  return largest_magnitude(sums);
}

Matrix operator+(Matrix a, const Matrix& b) {
  a.entries() = added(std::move(a.entries()), b.entries());
  return a;
}

Matrix operator-(Matrix a, const Matrix& b) { return std::move(a) + Real(-1) * b; }

Matrix operator*(const Real& factor, Matrix a) {
  a.entries() = scaled(factor, std::move(a.entries()));
  return a;
}

Matrix operator*(const Matrix& a, const Matrix& b) {
  const bool by_blocks = std::min({a.rows(), a.columns(), b.columns()}) > 60;  // several times quicker
  charge(static_cast<double>(a.entries().size() * b.columns()) / (by_blocks ? 8 : 2),
         "a product of matrices");
  if (by_blocks) {
    ArbMatrix product(a.rows(), b.columns());
    arb_mat_mul(product.get(), ArbMatrix(a).get(), ArbMatrix(b).get(), working_bits());
    return product.take();
  }
  Matrix result(a.rows(), b.columns());
  for (std::size_t i = 0; i < a.rows() && a.columns() > 0; ++i) {
    for (std::size_t j = 0; j < b.columns(); ++j)
      result(i, j) = strided_dot(&a(i, 0), &b(0, j), b.columns(), a.columns());
  }
  return result;
}

Reals operator*(const Matrix& a, const Reals& x) { return std::move((a * Matrix::column(x)).entries()); }

Matrix exp(const Matrix& a) {
  if (a.rows() == 1) return Matrix::column({exp(a(0, 0))});
  const double squarings = std::max(0.0, a.infinity_norm().log2_magnitude());
  charge(cube(a.rows()) * (squarings + 20) / 3, "a matrix exponential");
  ArbMatrix result(a.rows(), a.rows());
  arb_mat_exp(result.get(), ArbMatrix(a).get(), working_bits());
  return result.take();
}

Matrix convolution_of_exponentials(const Real& t, const Matrix& a, const Matrix& c, const Matrix& b) {
  Matrix joint(a.rows() + b.rows(), a.rows() + b.rows());
  joint.set_block(0, 0, a);
  joint.set_block(0, a.rows(), c);
  joint.set_block(a.rows(), a.rows(), b);
  return exp(t * joint).block(0, a.rows(), a.rows(), b.rows());
}

std::optional<Matrix> solve(const Matrix& a, const Matrix& b) {
  charge(cube(a.rows()), "a linear system");
  ArbMatrix result(b.rows(), b.columns());
  if (arb_mat_solve(result.get(), ArbMatrix(a).get(), ArbMatrix(b).get(), working_bits()) == 0)
    return std::nullopt;
  return result.take();
}

std::optional<Matrix> cholesky(const Matrix& a) {
  ArbMatrix result(a.rows(), a.rows());
  if (arb_mat_cho(result.get(), ArbMatrix(a).get(), working_bits()) == 0) return std::nullopt;
  return result.take();
}

}  // namespace windermere
