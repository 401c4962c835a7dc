#include "spectral/formulas/integrals.hpp"

#include <cmath>

#include "core/support/context.hpp"

namespace windermere {
namespace {

constexpr long series_guard_bits = 32;

/// The order past which J(x) is below 2^-bits, by Debye's exponent ν (α − tanh α), cosh α = ν/x.
double negligible_order(double x, long bits) {
  double order = x + 1;
  const auto exponent = [x](double nu) { return nu * std::acosh(nu / x) - std::sqrt(nu * nu - x * x); };
  constexpr double above_ln2 = 0.7;
  while (exponent(order) < above_ln2 * static_cast<double>(bits)) order += 2;
  return order;
}

/// The orthogonal coefficients of Σ tail_p (−Δ)^(−p) h, by the tridiagonal form of (−Δ)⁻¹.
Reals polynomial_of(const RadialSeries& series) {
  Reals result;
  for (std::size_t p = series.tail.size(); p-- > 0;) {
    Reals next(result.size() + 1);
    for (std::size_t n = 0; n < result.size(); ++n) {
      const Real nu = series.order.value() + 2 * static_cast<long>(n);
      if (n > 0) next[n - 1] -= result[n] / (4 * nu * (nu + 1));
      next[n] += result[n] / ((n == 0 ? 4 * (nu + 1) : 2 * nu) * (nu + 2));
      next[n + 1] -= result[n] / (4 * (nu + 1) * (nu + 2));
    }
    next[0] += series.tail[p];
    result = std::move(next);
  }
  return result;
}

}  // namespace

std::size_t polynomials_for(Order order, std::size_t eigenfunctions) {
  if (eigenfunctions == 0) return 0;
  const double zero = std::sqrt(rough_eigenvalue(order, eigenfunctions));
  return static_cast<std::size_t>((negligible_order(zero, working_bits() + 8) - order.to_double()) / 2) + 1;
}

/// g = Σ a_n (−1)^n J_(ν+2n+1)(j)/J_(ν+1)(j). The quotients come from Miller's recurrence, on midpoints.
Reals bessel_head(Order order, const Reals& coefficients, std::size_t length) {
  const auto eigenvalues = spectrum(order, length);
  const long bits = working_bits();
  const PrecisionScope precision(bits + series_guard_bits);
  Reals head;
  for (std::size_t k = 0; k < length; ++k) {
    const Real two_over_zero = (2 / sqrt(eigenvalues->z[k])).midpoint();
    const double zero = std::sqrt(eigenvalues->rough[k]);
    const auto top =
        static_cast<long>(negligible_order(zero, bits + series_guard_bits) - order.to_double()) + 1;
    charge(5 * static_cast<double>(top), "the series of this formula");
    Real above;
    Real now = 1;
    Real sum;
    Real size;
    for (long i = top;; --i) {  // now is J_(ν+i)
      const auto n = static_cast<std::size_t>(i / 2);
      if (i % 2 == 1 && n < coefficients.size()) {
        const Real term = coefficients[n] * now;
        sum += n % 2 == 0 ? term : -term;
        size += abs(term);
      }
      if (i == 1) break;
      above = ((order.value() + i) * two_over_zero * now - above).midpoint();
      std::swap(above, now);
    }
    sum.widen(ldexp(size * Real(zero), -bits));  // for the radius of the zero
    head.push_back(sum / now);
  }
  return head;
}

Real inner(const Reals& coefficients, const Real& norm, const RadialSeries& series) {
  const Order order = series.order;
  const Reals polynomial = polynomial_of(series);
  Real sum;
  for (std::size_t n = 0; n < polynomial.size(); ++n)
    sum += coefficients.at(n) * polynomial[n] / (order.twice + 4 * static_cast<long>(n) + 2);
  RadialSeries tail{order, {}, series.tail};
  tail.extend(series.head.size());
  const RadialSeries beyond_tail{order, added(scaled(-1, tail.head), series.head)};
  sum += inner(beyond_tail, RadialSeries{order, bessel_head(order, coefficients, series.head.size())});
  sum.widen(norm * series.remainder);  // the harmonic function has a norm of at most 1
  return sum;
}

}  // namespace windermere
