#include "spectral/series/polynomials.hpp"

#include <algorithm>
#include <cmath>

#include "core/support/context.hpp"
#include "core/support/transformed.hpp"

namespace windermere {
namespace {

constexpr const char* this_polynomial = "a polynomial of this degree";
constexpr double harmless_bits = 12;  // of cancellation in the tail; fewer would make the heads longer

/// tail_p is (−Δ)^p on the boundary, and Δ (h s^n) = 4n(n + ν) h s^(n−1).
template <class Number>
std::vector<Number> tail_of(Order order, std::vector<Number> coefficients) {
  charge(static_cast<double>(coefficients.size() * coefficients.size()) * 4, this_polynomial);
  std::vector<Number> tail;
  while (!coefficients.empty()) {
    Number sum;
    for (const Number& coefficient : coefficients) sum = sum + coefficient;
    tail.push_back(sum);
    for (std::size_t i = 1; i < coefficients.size(); ++i) {
      const auto n = static_cast<long>(i);
      coefficients[i - 1] = coefficients[i] * Number(-2 * n * (2 * n + order.twice));
    }
    coefficients.pop_back();
  }
  return tail;
}

/// Enough bits for the cancellation in the tail of a polynomial of this many terms.
long cancelling_bits(Order order, std::size_t terms) {
  const auto n = static_cast<double>(terms);
  const double per_term = std::log2(16 * n * (n + order.to_double() + 1) / rough_eigenvalue(order, 0) + 64);
  return terms <= 1 ? 0 : (static_cast<long>(n * per_term) / 64 + 1) * 64;
}

/// Moves the first modes, at which the terms of the tail cancel, into the head. Runs at the raised precision.
RadialSeries series_from_tail(Order order, Reals tail, double log2_size) {
  RadialSeries result{order, {}, std::move(tail)};
  double log2_start = -INFINITY;  // from this eigenvalue on, no term of the tail is much above the size
  for (std::size_t p = 1; p < result.tail.size(); ++p) {
    log2_start = std::max(
        log2_start, (result.tail[p].log2_magnitude() - log2_size - harmless_bits) / static_cast<double>(p));
  }
  if (std::exp2(log2_start) > rough_eigenvalue(order, 0))
    result.extend(head_length_for(order, std::exp2(log2_start)));
  return result;
}

/// Calls visit(n, h(r) P_n^(0,ν)(2r² − 1)) for n < count, by the three-term recurrence on midpoints.
template <class Visit>
void for_each_polynomial(Order order, const Reals& radii, std::size_t count, const Visit& visit) {
  charge(5 * static_cast<double>(count * radii.size()), this_polynomial);
  const Real nu = order.value();
  Reals x;
  Reals previous(radii.size());
  Reals current;
  for (const Real& r : radii) {
    x.push_back((2 * r * r - 1).midpoint());
    current.push_back(pow(r, order.harmonic_power()).midpoint());
  }
  for (std::size_t i = 0; i < count; ++i) {
    visit(i, current);
    const auto n = static_cast<long>(i);
    const Real s = nu + 2 * n;
    const Real divisor = 2 * (n + 1) * (nu + n + 1);
    const Real slope = (s + 1) * (s + 2) / divisor;
    const Real shift = n == 0 ? -nu / 2 : -nu * nu * (s + 1) / (divisor * s);
    const Real back = n == 0 ? Real(0) : 2 * n * (nu + n) * (s + 2) / (divisor * s);
    for (std::size_t j = 0; j < x.size(); ++j)
      previous[j] = ((slope * x[j] + shift) * current[j] - back * previous[j]).midpoint();
    std::swap(previous, current);
  }
}

}  // namespace

RadialSeries power_series(Order order, const std::vector<Scalar>& coefficients) {
  double log2_size = -INFINITY;
  for (const Scalar& coefficient : coefficients)
    log2_size = std::max(log2_size, coefficient.ball().log2_magnitude());
  const PrecisionScope precision(working_bits() + cancelling_bits(order, coefficients.size()));
  if (std::ranges::all_of(coefficients, [](const Scalar& c) { return c.exact().has_value(); }))
    return series_from_tail(order, transformed(tail_of(order, coefficients), &Scalar::ball), log2_size);
  // Term by term, so that the radius of a coefficient is not multiplied by the cancellation.
  RadialSeries sum{order};
  for (std::size_t n = 0; n < coefficients.size(); ++n) {
    if (coefficients[n].is_zero()) continue;
    Reals monomial(n + 1);
    monomial[n] = 1;
    sum = std::move(sum) + coefficients[n].ball() * series_from_tail(order, tail_of(order, monomial), 0);
  }
  return sum;
}

Reals orthogonal_coefficients(Order order, const Reals& radii, const Reals& weighted, std::size_t count) {
  Reals coefficients;
  for_each_polynomial(order, radii, count, [&](std::size_t n, const Reals& values) {
    coefficients.push_back(dot(values, weighted) * (4 * static_cast<long>(n) + order.twice + 2));
  });
  return coefficients;
}

Real orthogonal_value(Order order, const Reals& coefficients, const Real& radius) {
  Real sum;
  for_each_polynomial(order, {radius}, coefficients.size(),
                      [&](std::size_t n, const Reals& value) { sum.add_product(coefficients[n], value[0]); });
  return sum;
}

RadialSeries orthogonal_series(Order order, const Reals& coefficients, const Reals& uncertainty) {
  const PrecisionScope precision(working_bits() + cancelling_bits(order, coefficients.size()));
  // P_n^(0,ν)(2s − 1) = Σ_i (−1)^(n−i) C(n, i) C(n + ν + i, n) s^i.
  Reals powers(coefficients.size());
  Real at_centre = 1;
  for (long n = 0; n < static_cast<long>(coefficients.size()); ++n) {
    if (n > 0) at_centre = -at_centre * (2 * n + order.twice) / (2 * n);
    Real term = at_centre * coefficients[n].midpoint();
    for (long i = 0; i <= n; ++i) {
      powers[i] += term;
      term = term * ((i - n) * (2 * (n + i + 1) + order.twice)) / ((i + 1) * (2 * (i + 1) + order.twice));
    }
  }
  RadialSeries result =
      series_from_tail(order, tail_of(order, powers), largest_magnitude(coefficients).log2_magnitude());
  for (std::size_t p = 0; p < std::min(uncertainty.size(), result.tail.size()); ++p)
    result.tail[p].widen(uncertainty[p]);
  return result;
}

}  // namespace windermere
