#include "properties/rates/roots.hpp"

#include "core/numbers/arb.hpp"

#if __has_include(<flint/acb_poly.h>)
#include <flint/acb_poly.h>
#else
#include <acb_poly.h>
#endif

namespace windermere {

static_assert(sizeof(Complex) == sizeof(acb_struct) && alignof(Complex) == alignof(acb_struct));

Complex operator-(const Complex& a, const Complex& b) { return {a.re - b.re, a.im - b.im}; }

Complex operator*(const Complex& a, const Complex& b) {
  return {a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

Complex operator/(const Complex& a, const Complex& b) {
  const Real square = b.re * b.re + b.im * b.im;
  return a * Complex{b.re / square, -b.im / square};
}

Real abs(const Complex& z) { return call_arb(arb_hypot, z.re, z.im); }

std::vector<Complex> roots_of(const Reals& coefficients) {
  std::vector<Complex> polynomial;
  for (const Real& coefficient : coefficients) polynomial.push_back({coefficient});
  std::vector<Complex> roots(coefficients.size() - 1);
  // Near a multiple root, an iteration gains only about one bit.
  const slong iterations = working_bits();
  _acb_poly_find_roots(reinterpret_cast<acb_ptr>(roots.data()),
                       reinterpret_cast<acb_srcptr>(polynomial.data()), nullptr,
                       static_cast<slong>(polynomial.size()), iterations, working_bits());
  for (Complex& root : roots) root = {root.re.midpoint(), root.im.midpoint()};
  return roots;
}

}  // namespace windermere
