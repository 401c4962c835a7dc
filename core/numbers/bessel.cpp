#include "core/numbers/bessel.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/numbers/arb.hpp"
#include "core/support/context.hpp"

namespace windermere {
namespace {

/// J at an exact argument, with the precision raised until `enough` accepts the ball.
template <class Enough>
Real bessel_j_at_point(const Real& order, const Real& x, const Enough& enough) {
  const double size = std::abs(x.to_double()) + std::abs(order.to_double());
  // The terms of the power series reach e^|x|, so their cancellation grows with the size.
  const double most_bits = 8 * static_cast<double>(working_bits()) + std::min(3 * size, 1e6);
  for (long bits = working_bits() + 32;; bits *= 2) {
    const PrecisionScope precision(bits);
    charge(static_cast<double>(bits) * 8, "a Bessel function of this size");
    Real value = call_arb(arb_hypgeom_bessel_j, order, x);
    if (enough(value) || static_cast<double>(bits) > most_bits) return value;
  }
}

bool has_sign(long m, const Real& x, bool positive) {
  const Real value = bessel_j_at_point(m, x, [](const Real& ball) { return !ball.contains_zero(); });
  return positive ? value.is_positive() : value.is_negative();
}

}  // namespace

Real bessel_j(const Real& order, const Real& x) {
  const long wanted = working_bits();
  const auto accurate = [wanted](const Real& ball) { return arb_rel_accuracy_bits(raw(ball)) >= wanted; };
  if (arb_is_int(raw(order)) == 0) return bessel_j_at_point(order, x, accurate);
  return widened(bessel_j_at_point(order, x.midpoint(), accurate), x.radius());  // |J_m'| ≤ 1
}

bool prove_bessel_zeros(long m, const Reals& zeros) {
  // J_m is positive on (0, max(m, 2)]. Signs show that an even number of zeros is missed between
  // neighbours, and Sturm's comparison shows that two would not fit.
  Real previous = std::max(m, 2L);
  for (std::size_t i = 0; i < zeros.size(); ++i) {
    const Real low = zeros[i].lower();
    const Real high = zeros[i].upper();
    const Real least_gap = m == 0 ? Real(3) : Real::pi() / sqrt(1 - (m * m - Real(0.25)) / (high * high));
    const bool placed = (low - previous).is_positive() && (2 * least_gap - (high - previous)).is_positive();
    if (!placed || !has_sign(m, low, i % 2 == 0) || !has_sign(m, high, i % 2 == 1)) return false;
    previous = low;
  }
  return true;
}

double bessel_zero_count(double order, double x) {
  const double size = std::abs(order);
  if (x <= size) return 0;
  return (std::sqrt(x * x - size * size) - size * std::acos(size / x)) / std::numbers::pi + 0.25;
}

}  // namespace windermere
