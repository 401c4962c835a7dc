// Inner products of series. The tails meet only in the sums Σ z_k^(−p).

#include <algorithm>
#include <cmath>

#include "core/support/context.hpp"
#include "spectral/series/power_sums.hpp"
#include "spectral/series/series.hpp"

namespace windermere {
namespace {

Reals polynomial_product(const Reals& a, const Reals& b) {
  charge(static_cast<double>(a.size() * b.size()), "the tail of this series");
  Reals product(a.size() + b.size() - 1);
  for (std::size_t i = 0; i < a.size(); ++i) {
    for (std::size_t j = 0; j < b.size(); ++j) product[i + j].add_product(a[i], b[j]);
  }
  return product;
}

/// The bits to add so that Σ c_p s_(p+1) keeps a good part of its digits. The error of s_p is a last unit of
/// z_1^(−p), while its size is about Z^(−p).
long extra_bits(Order order, std::size_t head, const Reals& coefficients, double log2_head_sum) {
  if (head == 0) return 0;
  const auto eigenvalues = spectrum(order, head + 1);
  const double log2_first = std::log2(eigenvalues->rough[0]);
  const double log2_next = std::log2(eigenvalues->rough[head]);
  const auto term = [&](std::size_t p, double log2_z) {
    return coefficients[p].log2_magnitude() - static_cast<double>(p + 1) * log2_z;
  };
  double size = log2_head_sum;
  for (std::size_t p = 0; p < coefficients.size(); ++p) size = std::max(size, term(p, log2_next));
  const auto bits = static_cast<double>(working_bits());
  double loss = 0;
  double needed = 0;
  for (std::size_t p = 0; p < coefficients.size(); ++p) {
    loss = std::max(loss, std::min(term(p, log2_first), term(p, log2_next) + bits) - size);
    if (term(p, log2_next) > size - bits) needed = std::max(needed, term(p, log2_first) - size);
  }
  // `refine` makes up for a moderate loss, unless each of its turns has to sample a formula again.
  constexpr double share_if_exact = 0.6;
  constexpr double share_if_sampled = 0.2;
  const double tolerated = (context().trust == Trust::enclosed ? share_if_exact : share_if_sampled) * bits;
  return loss < tolerated ? 0 : (static_cast<long>(needed) / 128 + 1) * 128;
}

Real inner_of_equal_heads(const RadialSeries& x, const RadialSeries& y) {
  const std::size_t length = x.head.size();
  Real sum;
  if (length > 0) {
    charge(2 * static_cast<double>(length), "the norm of this series");
    const auto eigenvalues = spectrum(x.order, length);
    Reals weighted = x.head;
    for (std::size_t k = 0; k < length; ++k) weighted[k] *= eigenvalues->inverse[k];
    sum = dot(weighted, y.head);
  }
  if (!x.rough.is_zero() || !y.rough.is_zero() ||
      has_quick_power_sums(x.order, length, std::min(x.tail.size(), y.tail.size()))) {
    Asymptotic product = Asymptotic::term({1 / x.next_eigenvalue()}, 1) * (x.whole_tail() * y.whole_tail());
    product.trim(static_cast<double>(working_bits()));
    return ldexp(sum + sum_past_head(x.order, length, product), 1);
  }
  if (!x.tail.empty() && !y.tail.empty()) {
    const Reals product = polynomial_product(x.tail, y.tail);
    const PrecisionScope precision(working_bits() +
                                   extra_bits(x.order, length, product, sum.log2_magnitude()));
    sum += dot(product, tail_sums(x.order, length, product.size()));
  }
  if (!x.remainder.is_zero() || !y.remainder.is_zero()) {
    sum.widen((x.remainder * y.tail_bound() + y.remainder * x.tail_bound()) *
              bound_past_head(x.next_eigenvalue(), 1) / x.next_eigenvalue());
  }
  return ldexp(sum, 1);
}

}  // namespace

Real inner(const RadialSeries& x, const RadialSeries& y) {
  if (x.head.size() == y.head.size()) return inner_of_equal_heads(x, y);
  if (x.head.size() > y.head.size()) return inner(y, x);
  RadialSeries longer = x;
  longer.extend(y.head.size());
  return inner_of_equal_heads(longer, y);
}

Real dirichlet_energy(const RadialSeries& x) {
  // The harmonic part, whose energy is its power of r, is orthogonal to the rest.
  x.require_decay(0.25, "the gradient of this vector has an infinite norm");
  const Real trace = x.trace();
  RadialSeries rest = x + RadialSeries::harmonic(x.order, -trace);
  if (!rest.tail.empty()) rest.tail[0] = 0;
  return trace * trace * x.order.harmonic_power() + inner(rest, times_eigenvalue(x, 1));
}

Real slope_at_boundary(const RadialSeries& x) {
  // Each d_k φ_k has the slope −2, so the part that vanishes there has −⟨−Δx, h⟩.
  x.require_decay(0.5, "the normal derivative of this vector is infinite");
  return x.trace() * x.order.harmonic_power() -
         inner(times_eigenvalue(x, 1), RadialSeries::harmonic(x.order, 1));
}

}  // namespace windermere
