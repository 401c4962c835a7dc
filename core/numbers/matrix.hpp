#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "core/numbers/scalar.hpp"

namespace windermere {

using Reals = std::vector<Real>;

/// Σ a_i b_i over the shorter length.
Real dot(const Reals& a, const Reals& b);
/// Σ_{i < count} coefficients_i x^i.
Real polynomial_value(const Reals& coefficients, std::size_t count, const Real& x);
Reals scaled(const Real& factor, Reals x);
/// x + y; the shorter is continued by zeros.
Reals added(Reals x, const Reals& y);
/// An upper bound of max |x_i|.
Real largest_magnitude(const Reals& x);

/// A dense matrix of balls, stored by rows.
class Matrix {
 public:
  Matrix() = default;
  Matrix(std::size_t rows, std::size_t columns) : rows_(rows), columns_(columns), entries_(rows * columns) {}
  static Matrix identity(std::size_t size);
  static Matrix column(Reals entries);

  [[nodiscard]] std::size_t rows() const { return rows_; }
  [[nodiscard]] std::size_t columns() const { return columns_; }
  Real& operator()(std::size_t row, std::size_t column) { return entries_[row * columns_ + column]; }
  const Real& operator()(std::size_t row, std::size_t column) const {
    return entries_[row * columns_ + column];
  }
  [[nodiscard]] const Reals& entries() const { return entries_; }
  Reals& entries() { return entries_; }

  [[nodiscard]] Matrix transposed() const;
  [[nodiscard]] Matrix midpoints() const;
  [[nodiscard]] Matrix block(std::size_t row, std::size_t column, std::size_t rows,
                             std::size_t columns) const;
  void set_block(std::size_t row, std::size_t column, const Matrix& block);
  /// An upper bound of the largest row sum of absolute values.
  [[nodiscard]] Real infinity_norm() const;

 private:
  std::size_t rows_ = 0;
  std::size_t columns_ = 0;
  Reals entries_;
};

Matrix operator+(Matrix a, const Matrix& b);
Matrix operator-(Matrix a, const Matrix& b);
Matrix operator*(const Real& factor, Matrix a);
Matrix operator*(const Matrix& a, const Matrix& b);
Reals operator*(const Matrix& a, const Reals& x);
Matrix exp(const Matrix& a);
/// The upper right block of exp(t [[a, c], [0, b]]), that is ∫₀ᵗ e^((t−s)a) c e^(sb) ds.
Matrix convolution_of_exponentials(const Real& t, const Matrix& a, const Matrix& c, const Matrix& b);
/// a⁻¹ b; nothing if a is singular as far as the working precision can tell.
std::optional<Matrix> solve(const Matrix& a, const Matrix& b);
/// The lower triangular l with l lᵀ = a; nothing unless a is certainly positive definite.
std::optional<Matrix> cholesky(const Matrix& a);

}  // namespace windermere
