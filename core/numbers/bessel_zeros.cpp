// Zeros of J_m: far out from the asymptotic series of its phase, nearer in from Miller's recurrence.

#include <boost/math/special_functions/bessel.hpp>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/numbers/arb.hpp"
#include "core/numbers/bessel.hpp"
#include "core/support/cache.hpp"
#include "core/support/context.hpp"

namespace windermere {
namespace {

constexpr long zero_guard_bits = 24;
// The phase series is tried only beyond the turning point x = m, and where its least term, about e^(−2x), can
// lie below the precision. `terms_needed` then decides.
constexpr double least_x_per_order = 1.5;
constexpr double least_x_per_bit = 0.35;

/// With J_m = M cos θ: θ'(x) = Σ slope_k x^(−2k), and θ(x) = x Σ phase_k x^(−2k) − (m/2 + 1/4)π.
struct PhaseSeries {
  Reals slope;
  Reals phase;
  std::vector<double> log2_size;
};

PhaseSeries phase_series(long m) {
  const long terms = working_bits() / 2 + 8;
  const PrecisionScope precision(working_bits() + 64);
  Reals modulus(terms);  // π x M² / 2 = 1/θ', DLMF 10.18.17
  modulus[0] = 1;
  for (long k = 1; k < terms; ++k) {
    const long odd = 2 * k - 1;
    modulus[k] = (modulus[k - 1] * odd * (4 * m * m - odd * odd) / (8 * k)).midpoint();
  }
  PhaseSeries series{Reals(terms), Reals(terms), {}};
  _arb_poly_inv_series(raw(series.slope[0]), raw(modulus[0]), terms, terms, working_bits());
  for (long k = 0; k < terms; ++k) {
    series.phase[k] = series.slope[k] / (1 - 2 * k);
    series.log2_size.push_back(series.slope[k].log2_magnitude());
  }
  return series;
}

/// How many terms give `bits` bits at x; 0 if the series does not get there.
std::size_t terms_needed(const PhaseSeries& series, double x, double bits) {
  const double log2_square = 2 * std::log2(x);
  const auto negligible = [&](std::size_t k) {
    return series.log2_size[k] - static_cast<double>(k) * log2_square < -bits;
  };
  for (std::size_t k = 1; k + 1 < series.log2_size.size(); ++k) {
    if (negligible(k) && negligible(k + 1)) return k;
  }
  return 0;
}

/// Solves √(x² − m²) − m acos(m/x) = (k − 1/4)π, which is within 0.1/x of the zero for x > 2m.
double first_guess(long m, long k) {
  const auto order = static_cast<double>(m);
  double x = (static_cast<double>(k) + order / 2 - 0.25) * std::numbers::pi;
  for (int turn = 0; turn < 5; ++turn) {
    x -= (bessel_zero_count(order, x) - static_cast<double>(k)) * std::numbers::pi /
         std::sqrt(1 - order * order / (x * x));
  }
  return x + 1 / (8 * x);
}

Real zero_from_phase(const PhaseSeries& series, long m, long k, double guess) {
  const Real target = ldexp(Real::pi() * (4 * k + 2 * m - 1), -2);
  const auto bits = static_cast<double>(working_bits());
  // |θ''/θ'| < (m² + 1)/x³ · 2, so a Newton step squares the relative error and gains these bits besides.
  const double gain = 2 * std::log2(guess) - std::log2(static_cast<double>(m * m + 1));
  Real x(guess);
  for (double correct = 24;;) {
    const double aim = std::min(bits, 2 * correct + gain + 16);
    const Real inverse_square = 1 / (x * x);
    const Real residual =
        x * polynomial_value(series.phase, terms_needed(series, guess, aim), inverse_square) - target;
    const std::size_t slope_terms = terms_needed(series, guess, std::max(8.0, aim - correct + 16));
    const Real step = residual / polynomial_value(series.slope, slope_terms, inverse_square);
    x = (x - step).midpoint();
    const double before = std::log2(guess) - step.midpoint().log2_magnitude();
    correct = std::min({aim, 2 * before + gain, before + aim - correct + 16});
    if (correct >= bits) return x;
  }
}

/// J_m(x)/J_m'(x), by the backward recurrence u_(n−1) = 2n u_n − x² u_(n+1) for u_n = J_n/x^n.
Real newton_step_by_recurrence(long m, double x) {
  // A start at order n disturbs the ratio by exp(−2 Σ acosh(i/x)), summed over x < i ≤ n.
  long top = std::max(m, static_cast<long>(x)) + 1;
  for (double damping = 0; damping < static_cast<double>(working_bits()) * std::numbers::ln2; ++top) {
    damping += 2 * std::acosh(static_cast<double>(top) / x);
  }
  Real argument(x);
  const Real square = argument * argument;
  Real higher;
  Real current = 1;
  for (long n = top; n > m; --n) {
    arf_ptr next = arb_midref(raw(higher));
    arf_mul(next, next, arb_midref(raw(square)), working_bits(), ARF_RND_DOWN);
    arf_neg(next, next);
    arf_addmul_ui(next, arb_midref(raw(current)), 2 * n, working_bits(), ARF_RND_DOWN);
    arb_swap(raw(higher), raw(current));
  }
  return current / (m * current / argument - argument * higher);
}

Real zero_from_recurrence(long m, long k) {
  const double start = boost::math::cyl_bessel_j_zero(static_cast<double>(m), static_cast<int>(k));
  const Real x(start);
  // The Taylor series of J_m/J_m'(x) at x, from x² y'' + x y' + (x² − m²) y = 0.
  const Real ratio = newton_step_by_recurrence(m, start).midpoint();
  if (ratio.is_zero()) return Real(start);
  const double correct = std::max(8.0, -ratio.log2_magnitude());
  const long terms = static_cast<long>(static_cast<double>(working_bits()) / correct) + 2;
  const Real square = x * x;
  Reals series{ratio, 1};
  for (long n = 0; n + 2 < terms; ++n) {
    Real sum = x * ((n + 1) * (2 * n + 1)) * series[n + 1] + (square + (n * n - m * m)) * series[n];
    if (n >= 1) sum.add_product(2 * x, series[n - 1]);
    if (n >= 2) sum += series[n - 2];
    series.push_back(-sum / (square * ((n + 1) * (n + 2))));
  }
  Reals derivative;
  for (std::size_t n = 1; n < series.size(); ++n) derivative.push_back(series[n] * static_cast<long>(n));
  Real shift = -ratio;
  for (long reached = 2 * static_cast<long>(correct) - 2; reached < working_bits(); reached *= 2) {
    shift = (shift - polynomial_value(series, series.size(), shift) /
                         polynomial_value(derivative, derivative.size(), shift))
                .midpoint();
  }
  return x + shift;
}

Reals approximate_zeros(long m, long first, long count) {
  static Cache<std::pair<long, long>, PhaseSeries> cache(512);
  const long bits = working_bits();
  const PrecisionScope precision(bits + zero_guard_bits);
  std::shared_ptr<const PhaseSeries> series;
  Reals zeros;
  for (long k = first; k < first + count; ++k) {
    check_interrupt();
    const double guess = first_guess(m, k);
    const bool far = guess > least_x_per_order * static_cast<double>(m) &&
                     guess > least_x_per_bit * static_cast<double>(working_bits());
    if (far && !series) series = cache.get({m, bits}, [m] { return phase_series(m); });
    const bool converges = far && terms_needed(*series, guess, static_cast<double>(working_bits())) > 0;
    Real zero = (converges ? zero_from_phase(*series, m, k, guess) : zero_from_recurrence(m, k)).midpoint();
    arb_set_round(raw(zero), raw(zero), bits);
    zero.widen(ldexp(zero, -bits));
    zeros.push_back(std::move(zero));
  }
  return zeros;
}

}  // namespace

Reals bessel_zeros(long m, long first, long count) {
  if (m > limits::angular_mode)
    throw TooLarge("the angular mode " + std::to_string(m) + " is past the limit of " +
                   std::to_string(limits::angular_mode));
  if (!context().certify) return approximate_zeros(m, first, count);
  const long all = first + count - 1;
  require_affordable(static_cast<double>(all) * static_cast<double>(20 * working_bits() + 40 * m),
                     "proving this many Bessel zeros");
  Reals zeros = approximate_zeros(m, 1, all);
  const ContextScope uncounted(context());
  if (!prove_bessel_zeros(m, zeros))
    throw Undetermined("the zeros of J_" + std::to_string(m) + " could not be proven");
  zeros.erase(zeros.begin(), zeros.begin() + first - 1);
  return zeros;
}

}  // namespace windermere
