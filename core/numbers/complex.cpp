#include "core/numbers/complex.hpp"

#include "core/numbers/arb.hpp"
#include "core/support/context.hpp"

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
acb_srcptr raw_complex(const Complex& z) { return reinterpret_cast<acb_srcptr>(&z); }

constexpr long longest_plain_exponent = 64;  // beyond, a logarithm and an exponential are quicker
constexpr long guard_bits_of_phi = 16;       // lost by the recurrence, from |z| = k on

Complex call_acb(void (*function)(acb_ptr, acb_srcptr, slong), const Complex& z) {
  Complex result;
  function(raw_complex(result), raw_complex(z), working_bits());
  return result;
}

}  // namespace

Complex operator*(const Complex& a, const Complex& b) {
  if (a.im.is_zero() && b.im.is_zero()) return {a.re * b.re};
  return {a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

Complex operator/(const Complex& a, const Complex& b) {
  Complex quotient;
  acb_div(raw_complex(quotient), raw_complex(a), raw_complex(b), working_bits());
  return quotient;
}

Real abs(const Complex& z) { return z.im.is_zero() ? abs(z.re) : call_arb(arb_hypot, z.re, z.im); }

Complex exp(const Complex& z) { return call_acb(acb_exp, z); }
Complex sin(const Complex& z) { return call_acb(acb_sin, z); }
Complex cos(const Complex& z) { return call_acb(acb_cos, z); }
Complex log(const Complex& z) { return call_acb(acb_log, z); }

Complex pow(const Complex& z, const Scalar& exponent) {
  if (const std::optional<long> k = exponent.integer(); k && std::labs(*k) <= longest_plain_exponent) {
    Complex result;
    acb_pow_si(raw_complex(result), raw_complex(z), *k, working_bits());
    return result;
  }
  if (z.contains_zero()) {
    if (!exponent.ball().is_positive()) return {Real::unknown()};
    const Real bound = widened(0, pow(Scalar(abs(z).upper()), exponent).ball());
    return {bound, z.im.is_zero() ? Real(0) : bound};
  }
  if (exponent.is_whole() && z.re.is_negative())
    return (exponent.exact().value_or(0).get_num() % 2 == 0 ? 1 : -1) * pow(Real(-1) * z, exponent);
  return exp(exponent.ball() * log(z));
}

Complex phi(long k, const Complex& z) {
  if (k == 1 && z.im.is_zero()) return {phi1(z.re)};
  if (k == 1 && !z.im.contains_zero()) return call_acb(acb_expm1, z) / z;
  if (!(abs(z) - k).is_positive()) return phi_coefficient(k, 0, z);
  // φ_(j+1) = (φ_j − 1/j!)/z, which is stable while j < |z|.
  const PrecisionScope precision(working_bits() + guard_bits_of_phi);
  Complex value = exp(z);
  Real inverse_factorial = 1;
  for (long j = 0; j < k; inverse_factorial /= ++j) value = (value - Complex{inverse_factorial}) / z;
  return value;
}

/// Kummer's M(n + 1, k + n + 1, z)/(k + n)!, which has no trouble at zero.
Complex phi_coefficient(long k, long n, const Complex& z) {
  Complex result;
  acb_hypgeom_m(raw_complex(result), raw_complex(Complex{n + 1}), raw_complex(Complex{k + n + 1}),
                raw_complex(z), 1, working_bits());
  return result;
}

Complexes product_up_to(std::size_t count, const Complexes& a, const Complexes& b) {
  const Complexes& longer = a.size() < b.size() ? b : a;
  const Complexes& shorter = a.size() < b.size() ? a : b;
  Complexes product(std::min(count, a.size() + b.size() - 1));
  charge(static_cast<double>(product.size() * (shorter.size() + 8)) / 4, "this product of series");
  // The faster methods would spread the radii of the large coefficients over the small ones.
  _acb_poly_mullow_classical(raw_complex(product[0]), raw_complex(longer[0]), std::ssize(longer),
                             raw_complex(shorter[0]), std::ssize(shorter), std::ssize(product),
                             working_bits());
  return product;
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
