#pragma once

#include "core/numbers/matrix.hpp"

namespace windermere {

struct Complex {
  Real re;
  Real im;
};

inline Complex operator*(const Real& a, const Complex& b) { return {a * b.re, a * b.im}; }
inline Complex operator-(const Complex& a, const Complex& b) { return {a.re - b.re, a.im - b.im}; }
Complex operator*(const Complex& a, const Complex& b);
Complex operator/(const Complex& a, const Complex& b);
Real abs(const Complex& z);
Complex exp(const Complex& z);

/// φ_k(z) = Σ zⁿ/(n + k)!, for k ≥ 1.
Complex phi(long k, const Complex& z);
Matrix phi(long k, const Matrix& z);

/// Approximations, with no radius, of all roots of Σ coefficients_i z^i.
std::vector<Complex> roots_of(const Reals& coefficients);

}  // namespace windermere
