#pragma once

#include "core/numbers/matrix.hpp"

namespace windermere {

struct Complex {
  Real re;
  Real im;

  [[nodiscard]] bool is_zero() const { return re.is_zero() && im.is_zero(); }
  [[nodiscard]] bool contains_zero() const { return re.contains_zero() && im.contains_zero(); }
  [[nodiscard]] bool is_finite() const { return re.is_finite() && im.is_finite(); }
};
using Complexes = std::vector<Complex>;

inline Complex operator*(const Real& a, const Complex& b) { return {a * b.re, a * b.im}; }
inline Complex operator+(const Complex& a, const Complex& b) { return {a.re + b.re, a.im + b.im}; }
inline Complex operator-(const Complex& a, const Complex& b) { return {a.re - b.re, a.im - b.im}; }
inline Complex conjugate(const Complex& z) { return {z.re, -z.im}; }
Complex operator*(const Complex& a, const Complex& b);
Complex operator/(const Complex& a, const Complex& b);
Real abs(const Complex& z);
Complex exp(const Complex& z);
Complex sin(const Complex& z);
Complex cos(const Complex& z);
/// The principal branches. A whole exponent of any size needs none.
Complex log(const Complex& z);
Complex pow(const Complex& z, const Scalar& exponent);

/// φ_k(z) = Σ zⁿ/(n + k)!, for k ≥ 1.
Complex phi(long k, const Complex& z);
Matrix phi(long k, const Matrix& z);
/// The n-th Taylor coefficient of φ_k at z.
Complex phi_coefficient(long k, long n, const Complex& z);

/// The first `count` coefficients of the product of two polynomials that are not empty.
Complexes product_up_to(std::size_t count, const Complexes& a, const Complexes& b);

/// Approximations, with no radius, of all roots of Σ coefficients_i z^i.
std::vector<Complex> roots_of(const Reals& coefficients);

}  // namespace windermere
