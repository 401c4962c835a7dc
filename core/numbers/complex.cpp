#include "core/numbers/complex.hpp"

#include "core/numbers/arb.hpp"

#if __has_include(<flint/arb.h>)
#include <flint/acb_hypgeom.h>
#include <flint/acb_poly.h>
#else
#include <acb_hypgeom.h>
#include <acb_poly.h>
#endif

namespace windermere {
namespace {

static_assert(sizeof(Complex) == sizeof(acb_struct));
acb_ptr raw_complex(Complex& z) { return reinterpret_cast<acb_ptr>(&z); }

}  // namespace

Complex operator*(const Complex& a, const Complex& b) {
  return {a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

Complex operator/(const Complex& a, const Complex& b) {
  const Real square = b.re * b.re + b.im * b.im;
  return a * Complex{b.re / square, -b.im / square};
}

Real abs(const Complex& z) { return call_arb(arb_hypot, z.re, z.im); }

Complex exp(const Complex& z) { return exp(z.re) * Complex{cos(z.im), sin(z.im)}; }

Complex phi(long k, const Complex& z) {
  if (k == 1 && z.im.is_zero()) return {phi1(z.re)};
  Complex result = z;
  if (k == 1 && !z.im.contains_zero()) {
    acb_expm1(raw_complex(result), raw_complex(result), working_bits());
    return result / z;
  }
  // Kummer's M(1, k + 1, z)/k!, which is slower, and has no trouble at zero.
  std::array<Complex, 3> given{Complex{1}, Complex{k + 1}, z};
  acb_hypgeom_m(raw_complex(result), raw_complex(given[0]), raw_complex(given[1]), raw_complex(given[2]), 1,
                working_bits());
  return result;
}

/// The last block of the first row in the exponential of [[z, I, 0, …], [0, 0, I, …], …].
Matrix phi(long k, const Matrix& z) {
  const std::size_t n = z.rows();
  const std::size_t chain = static_cast<std::size_t>(k) * n;
  Matrix joint(n + chain, n + chain);
  joint.set_block(0, 0, z);
  joint.set_block(0, n, Matrix::identity(chain));
  return exp(joint).block(0, chain, n, n);
}

std::vector<Complex> roots_of(const Reals& coefficients) {
  std::vector<Complex> polynomial;
  for (const Real& coefficient : coefficients) polynomial.push_back({coefficient});
  std::vector<Complex> roots(coefficients.size() - 1);
  const slong iterations = working_bits();  // near a multiple root, each gains only about one bit
  _acb_poly_find_roots(reinterpret_cast<acb_ptr>(roots.data()), raw_complex(polynomial[0]), nullptr,
                       static_cast<slong>(polynomial.size()), iterations, working_bits());
  for (Complex& root : roots) root = {root.re.midpoint(), root.im.midpoint()};
  return roots;
}

}  // namespace windermere
