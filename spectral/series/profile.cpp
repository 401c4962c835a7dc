#include "spectral/series/profile.hpp"

#include <algorithm>
#include <cmath>

#include "core/numbers/bessel.hpp"
#include "core/support/context.hpp"
#include "spectral/series/power_sums.hpp"

namespace windermere {
namespace {

constexpr const char* these_values = "the values of this vector";
constexpr double double_bits = 28;                // to which the terms are kept in double
constexpr double cancelling_in_double = 14;       // bits that the polynomial may lose there
constexpr std::size_t longest_head_factor = 8;    // for the part of a tail that is not in the polynomial
constexpr double table_steps = 4;                 // in one radian; a cubic is then good to four digits
constexpr double largest_tabled_amplitude = 0.5;  // larger ones cancel against the polynomial
constexpr double operations_per_multiplication = 12;

/// J_ν(x), but on an edge cos x or sin x.
double wave(Order order, double x) {
  return order.twice % 2 == 0 ? ::jn(static_cast<int>(order.twice / 2), x)
         : order.twice < 0    ? std::cos(x)
                              : std::sin(x);
}
Real wave(Order order, const Real& x) {
  return order.twice % 2 == 0 ? bessel_j(order.value(), x) : order.twice < 0 ? cos(x) : sin(x);
}
/// Its slope at one of its zeros.
template <class Number>
Number slope_at_zero(Order order, const Number& x) {
  return order.twice == 1 ? wave({-1}, x) : -wave({order.twice + 2}, x);
}
double work_of_a_wave(Order order) { return 1 + std::abs(order.to_double()) / operations_per_multiplication; }

/// Σ tail_p (−Δ)^(−p) h = h · q(r²), since Δ (h sⁿ) = 4n(n + ν) h s^(n−1).
Reals polynomial_in_square(Order order, const Reals& tail) {
  Reals q;
  for (std::size_t p = tail.size(); p-- > 0;) {
    Reals next{tail[p]};
    for (long n = 1; n <= std::ssize(q); ++n) {
      next.push_back(-q[n - 1] / (2 * n * (2 * n + order.twice)));
      next[0] -= next.back();
    }
    q = std::move(next);
  }
  return q;
}

/// Of Σ g_k d_k φ_k past the head, as |d_k φ_k| ≤ 4 z_k^(−1/4) from k > ν on, and at most 4 before.
Real pointwise_bound(const RadialSeries& x, const Majorant& g) {
  if (g.size.is_zero()) return 0;
  if (!(g.order > 0.25))
    throw Undetermined("this vector is too rough at the boundary for its values to be summed");
  const Real next = x.next_eigenvalue();
  return 4 * g.size *
         (bound_past_head(next, g.order + 0.25) / sqrt(sqrt(next)) +
          (std::ssize(x.head) < x.order.twice ? x.order.twice : 0));
}

/// The bits by which the first terms of the tail cancel at the first eigenvalue.
double cancellation(const RadialSeries& x, std::size_t terms, double log2_size) {
  double bits = 0;
  for (std::size_t p = 1; p < terms; ++p)
    bits = std::max(bits, x.tail[p].log2_magnitude() -
                              static_cast<double>(p) * std::log2(rough_eigenvalue(x.order, 0)) - log2_size);
  return bits;
}

}  // namespace

RadialProfile::RadialProfile(const RadialSeries& x, bool precise) : order_(x.order) {
  x.require_decay(0, "this vector is infinite at the boundary, and so is its max_norm");
  octaves_ = std::lround(std::max(inner(x, x).log2_magnitude() / 2, -1e15));
  prepare_in_double(ldexp(Real(1), -octaves_) * x);
  if (precise) prepare_precisely(x);
}

void RadialProfile::prepare_in_double(RadialSeries x) {
  std::size_t terms = x.tail.size();
  while (terms > 1 && cancellation(x, terms, 0) > cancelling_in_double) --terms;
  const RadialSeries plain{order_, {}, {x.tail.begin(), x.tail.begin() + static_cast<long>(terms)}};
  for (const Real& coefficient : polynomial_in_square(order_, plain.tail))
    polynomial_.push_back(coefficient.to_double());
  bandwidth_ = static_cast<double>(2 * order_.harmonic_power() + 8 * static_cast<long>(terms));
  x = std::move(x) + Real(-1) * plain;
  std::fill_n(x.tail.begin(), std::min(terms, x.tail.size()), 0);
  const std::size_t longest = longest_head_factor * (x.head.size() + 8);
  while (x.head.size() < longest &&
         pointwise_bound(x, x.whole_tail().majorant()).log2_magnitude() > -double_bits)
    x.extend(rounded_length(2 * x.head.size() + 8));
  error_ = pointwise_bound(x, x.whole_tail().majorant()) +
           ldexp(Real(static_cast<long>(terms)), -std::lround(50 - cancelling_in_double));
  const auto eigenvalues = spectrum(order_, x.head.size());
  for (std::size_t k = 0; k < x.head.size(); ++k) {
    if (x.head[k].is_zero()) continue;
    const double j = std::sqrt(eigenvalues->rough[k]);
    if (x.head[k].log2_magnitude() < -double_bits - std::log2(j) / 2) {
      error_ += abs(x.head[k]) * Real(4 / std::sqrt(j));
      continue;
    }
    charge(4 + work_of_a_wave(order_), these_values);
    waves_.push_back({j, -2 * x.head[k].to_double() / (j * slope_at_zero(order_, j))});
    error_ += Real(std::abs(waves_.back().amplitude) * j * 0x1p-50) + x.head[k].radius();
    bandwidth_ = std::max(bandwidth_, j);
  }
  error_ = rough_error_ = ldexp(error_, octaves_);
}

void RadialProfile::prepare_precisely(const RadialSeries& given) {
  RadialSeries x = given;
  graded_bandwidth_ = 2 * std::sqrt(x.head.empty() ? 0 : rough_eigenvalue(order_, std::ssize(x.head) - 1)) +
                      static_cast<double>(4 * order_.harmonic_power() + 8 * std::ssize(x.tail));
  if (!x.rough.is_zero()) x.extend(rounded_length(longest_head_factor * (x.head.size() + 32)));
  // The radii of the tail would be magnified by its cancellation, so they join the remainder.
  Reals radii;
  for (Real& coefficient : x.tail)
    radii.push_back(widened(0, std::exchange(coefficient, coefficient.midpoint()).radius()));
  RadialSeries rest{order_, Reals(x.head.size()), radii, x.remainder, x.decay, x.rough};
  error_ =
      rest.tail.empty() ? Real(0) : std::exchange(rest.tail[0], 0).upper() * (4 * std::ssize(x.head) + 1);
  error_ += pointwise_bound(rest, rest.whole_tail().majorant());
  bits_ = working_bits() +
          (std::lround(cancellation(x, x.tail.size(), static_cast<double>(octaves_))) + 32) / 64 * 64;
  const PrecisionScope precision(bits_);
  precise_polynomial_ = polynomial_in_square(order_, x.tail);
  const auto eigenvalues = spectrum(order_, x.head.size());
  for (std::size_t k = 0; k < x.head.size(); ++k) {
    const Real g = x.head[k] - polynomial_value(x.tail, x.tail.size(), eigenvalues->inverse[k]);
    const Real j = sqrt(eigenvalues->z[k]);
    if (!g.is_zero()) precise_waves_.emplace_back(j, -2 * g / (j * slope_at_zero(order_, j)));
  }
}

double RadialProfile::polynomial_in_double(double r) const {
  double sum = 0;
  for (std::size_t n = polynomial_.size(); n-- > 0;) sum = sum * r * r + polynomial_[n];
  return sum == 0 ? 0 : sum * std::pow(r, static_cast<double>(order_.harmonic_power()));
}

std::vector<double> RadialProfile::on_grid(std::size_t cells, long octaves) const {
  const double highest = waves_.empty() ? 0 : waves_.back().number;
  charge(static_cast<double>(cells * (waves_.size() + 10)) / operations_per_multiplication +
             table_steps * highest * work_of_a_wave(order_),
         these_values);
  std::vector<double> table(static_cast<std::size_t>(table_steps * highest) + 5);
  for (std::size_t i = 0; i < table.size() && !waves_.empty(); ++i)
    table[i] = wave(order_, (static_cast<double>(i) - 1) / table_steps);
  std::vector<double> values;
  for (std::size_t i = 0; i <= cells; ++i) {
    check_interrupt();
    const double r = static_cast<double>(i) / static_cast<double>(cells);
    double sum = polynomial_in_double(r);
    for (const auto& [number, amplitude] : waves_) {
      if (!polynomial_.empty() && std::abs(amplitude) > largest_tabled_amplitude) {
        sum += amplitude * wave(order_, number * r);
        continue;
      }
      const double place = table_steps * number * r;
      const auto n = static_cast<std::size_t>(place);
      const double t = place - static_cast<double>(n);
      const double* y = &table[n];
      sum += amplitude *
             (y[1] + t * (y[2] - y[1]) +
              t * (t - 1) * ((2 - t) * (y[0] - 2 * y[1] + y[2]) + (1 + t) * (y[1] - 2 * y[2] + y[3])) / 6);
    }
    values.push_back(std::ldexp(sum, static_cast<int>(std::max(octaves_ - octaves, -2000L))));
  }
  return values;
}

Real RadialProfile::value(const Rational& r) const {
  if (bits_ == 0) {
    charge(10 + static_cast<double>(waves_.size()) * work_of_a_wave(order_), these_values);
    double sum = polynomial_in_double(r.get_d());
    for (const auto& [number, amplitude] : waves_) sum += amplitude * wave(order_, number * r.get_d());
    return widened(ldexp(Real(sum), octaves_), error_);
  }
  const PrecisionScope precision(bits_);
  const Real radius = to_real(r);
  Real sum = pow(radius, order_.harmonic_power()) *
             polynomial_value(precise_polynomial_, precise_polynomial_.size(), radius * radius);
  for (const auto& [number, amplitude] : precise_waves_) sum += amplitude * wave(order_, number * radius);
  return widened(sum, error_);
}

}  // namespace windermere
