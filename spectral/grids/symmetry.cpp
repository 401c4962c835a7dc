#include "spectral/grids/symmetry.hpp"

#include <unsupported/Eigen/FFT>

#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>

#include "core/language/calculus.hpp"
#include "core/language/formula.hpp"
#include "core/numbers/quadrature.hpp"
#include "core/stepping/nodal_formula.hpp"
#include "core/support/context.hpp"

namespace windermere {
namespace {

constexpr long quick_bits = 124;
constexpr long quick_points = 8;
constexpr long generic_period = 1'000'003;  // no mode within the limits is a multiple of it
constexpr long half_turn = 1009;            // sample angles are π/half_turn times a whole number

/// θ ↦ ±θ + 2π/period.
struct Motion {
  long period = 1;
  long sign = 1;
};

/// The point at the angle π numerator/denominator, taken into (−π, π].
Site site_at(const Real& r, long numerator, long denominator) {
  while (numerator > denominator) numerator -= 2 * denominator;
  return {r * cos_pi_fraction(numerator, denominator), r * sin_pi_fraction(numerator, denominator), r,
          Real::pi() * numerator / denominator};
}

bool agrees_at(const Expr& formula, const Motion& motion, const Real& radius, long point) {
  const Real r = radius * (97 - 11 * point) / 101;
  const long angle = (173 + 631 * point) % (2 * half_turn) - half_turn;
  const Scalar t(Rational(3 + 5 * point, 47));
  const Real here = formula_value(formula, site_at(r, angle, half_turn), t).ball();
  const Real there =
      formula_value(
          formula, site_at(r, motion.sign * angle * motion.period + 2 * half_turn, half_turn * motion.period),
          t)
          .ball();
  return (here - there).contains_zero();
}

bool is_analytic_data(const Expr& formula) {
  return (formula->depends & on_unknown) == 0 && !find_kink(formula, on_position | on_time);
}

bool values_agree(const Expr& formula, const Motion& motion, const Real& radius) {
  try {
    for (long point = 0; point < quick_points; ++point) {
      const PrecisionScope precision(quick_bits);
      if (!agrees_at(formula, motion, radius, point)) return false;
    }
    return agrees_at(formula, motion, radius, 0);
  } catch (const InputError&) {
    return false;
  } catch (const Undetermined&) {
    return false;
  }
}

bool is_invariant(const Expr& formula, const Motion& motion, const Real& radius) {
  if ((formula->depends & on_position) == 0) return true;
  if (is_analytic_data(formula)) return values_agree(formula, motion, radius);
  if (formula->is_call("abs") && is_analytic_data(formula->args[0]))
    return values_agree(formula->args[0] * formula->args[0], motion, radius);
  return std::all_of(formula->args.begin(), formula->args.end(),
                     [&](const Expr& arg) { return is_invariant(arg, motion, radius); });
}

/// The sizes of the angular modes on a circle near the boundary, in periods.
std::vector<double> spectrum(const Expr& formula, long period, double radius) {
  constexpr std::size_t count = 512;
  const auto site = [&](std::size_t j) {
    const double turn = (static_cast<double>(j) + 0.3) / (count * static_cast<double>(period));
    const double theta = 2 * std::numbers::pi * std::remainder(turn, 1.0);
    const double r = radius * (1 - 0.02 / static_cast<double>(period));
    return Site{Real(r * std::cos(theta)), Real(r * std::sin(theta)), Real(r), Real(theta)};
  };
  const PrecisionScope precision(quick_bits);
  const Block values = NodalFormula(formula, {Chart::plane(), count, site}, {})(Scalar(Rational(3, 47)));
  std::vector<std::complex<double>> modes;
  Eigen::FFT<double>().fwd(modes, values.doubles(count));
  std::vector<double> sizes(count / 2);
  for (std::size_t m = 0; m < sizes.size(); ++m) sizes[m] = std::abs(modes[m]);
  return sizes;
}

std::size_t last_peak(const Expr& formula, long period, double radius) {
  std::size_t last = 0;
  if ((formula->depends & on_position) == 0) return last;
  if ((formula->depends & on_unknown) != 0) {
    for (const Expr& arg : formula->args) last = std::max(last, last_peak(arg, period, radius));
    return last;
  }
  try {
    const std::vector<double> sizes = spectrum(formula, period, radius);
    const double noise = 1e-11 * *std::max_element(sizes.begin(), sizes.end());
    for (std::size_t m = 2; m < sizes.size(); ++m) {
      if (sizes[m] > noise && sizes[m] > 100 * std::max(sizes[m - 1], sizes[m - 2])) last = m;
    }
  } catch (const InputError&) {
    return 0;  // a run reports it, with its time and place
  } catch (const NotFinite&) {
    return 0;
  }
  return last;
}

}  // namespace

Symmetry find_symmetry(const std::vector<Expr>& formulas, const Real& radius) {
  const auto holds = [&](const Motion& motion) {
    return std::all_of(formulas.begin(), formulas.end(),
                       [&](const Expr& formula) { return is_invariant(formula, motion, radius); });
  };
  for (const Expr& formula : formulas) Chart::plane().check(formula);
  if (holds({.period = generic_period})) return {.period = 0, .mirrored = true};
  Symmetry symmetry{.mirrored = holds({.sign = -1})};
  for (const long prime : {2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31}) {
    while (symmetry.period * prime <= limits::angular_mode && holds({.period = symmetry.period * prime}))
      symmetry.period *= prime;
  }
  for (const Expr& formula : formulas)
    symmetry.last_peak =
        std::max(symmetry.last_peak, last_peak(formula, symmetry.period, radius.to_double()));
  return symmetry;
}

}  // namespace windermere
