#pragma once

#include <vector>

#include "core/numbers/matrix.hpp"

namespace windermere {

struct Complex {
  Real re;
  Real im;
};

Complex operator-(const Complex& a, const Complex& b);
Complex operator*(const Complex& a, const Complex& b);
Complex operator/(const Complex& a, const Complex& b);
Real abs(const Complex& z);

/// Approximations, with no radius, of all roots of Σ coefficients_i z^i.
std::vector<Complex> roots_of(const Reals& coefficients);

}  // namespace windermere
