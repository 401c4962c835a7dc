#pragma once

// Functions of square matrices of balls. Each throws `NoMatrixFunction` where the value does not exist, and
// `Undetermined` where a higher precision may tell.

#include <functional>
#include <stdexcept>

#include "core/numbers/complex.hpp"

namespace windermere {

class NoMatrixFunction : public std::domain_error {
 public:
  using std::domain_error::domain_error;
};

/// A matrix that is singular, or a number that is zero, at this precision is taken to be so.
inline constexpr long singular_bits = 400;

Matrix inverse(const Matrix& a);
/// The principal branches. A positive power allows an eigenvalue 0 that has no Jordan block.
Matrix log(const Matrix& a);
Matrix pow(const Matrix& a, const Scalar& exponent);
Matrix sin(const Matrix& a);
Matrix cos(const Matrix& a);

struct ComplexMatrix {
  Matrix re;
  Matrix im;

  /// [[re, −im], [im, re]], which has the same spectral norm, and commutes with real functions.
  [[nodiscard]] Matrix embedded() const;
  [[nodiscard]] bool is_real() const { return largest_magnitude(im.entries()).is_zero(); }
};

/// Without radii, and so also of an ill-conditioned matrix. Throws `Undetermined` for a singular one.
ComplexMatrix approximate_inverse(const ComplexMatrix& a);
ComplexMatrix complexified(Matrix re);
ComplexMatrix operator+(const ComplexMatrix& a, const ComplexMatrix& b);
ComplexMatrix operator*(const ComplexMatrix& a, const ComplexMatrix& b);
/// For an f that is real on the real axis.
ComplexMatrix function_of(const std::function<Matrix(const Matrix&)>& f, const ComplexMatrix& z);

}  // namespace windermere
