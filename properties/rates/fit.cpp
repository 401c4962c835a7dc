#include "properties/rates/fit.hpp"

#include <algorithm>
#include <cmath>

#include "core/numbers/refine.hpp"
#include "properties/rates/extrapolation.hpp"

namespace windermere {
namespace {

constexpr std::size_t fewest_rungs = 4;
constexpr std::size_t long_ladder = 10;
constexpr double widest_order = 0.15;

double radius(const Real& x) { return x.is_finite() ? x.radius().to_double() : INFINITY; }

Real about_zero(const Real& size) {
  Real ball;
  ball.widen(size);
  return ball;
}

/// The rungs that are fitted: positive values, and L = −log τ.
struct Rungs {
  Reals values;
  Reals logs;

  [[nodiscard]] Reals orders() const {
    Reals result;
    for (std::size_t n = 0; n + 1 < values.size(); ++n)
      result.push_back(log(values[n] / values[n + 1]) / log(Real(2)));
    return result;
  }
  /// value/τ^order.
  [[nodiscard]] Reals scaled(const Real& order) const {
    Reals result;
    for (std::size_t n = 0; n < values.size(); ++n) result.push_back(values[n] * exp(order * logs[n]));
    return result;
  }
};

/// A fraction is named only if it is far simpler than one that an interval of this width holds by chance.
std::optional<Rational> plausible_fraction(const Real& x) {
  const double width = radius(x);
  if (width > widest_order) return std::nullopt;
  const Rational fraction = simplest_fraction(to_rational(x), to_rational(x.radius()));
  const double denominator = fraction.get_den().get_d();
  if (width > 1e-3) {
    const Rational quarter = Rational(std::lround(4 * x.to_double())) / 4;
    const bool fits = std::abs(quarter.get_d() - x.to_double()) <= width && width < 0.125;
    if (fits) return quarter;
  }
  return denominator <= 1000 && denominator * denominator * width < 0.25 ? std::optional(fraction)
                                                                         : std::nullopt;
}

/// The law c τ^p (L + shift)^q through each four successive rungs.
struct LocalLaws {
  Reals orders;
  Reals powers;
};

LocalLaws local_laws(const Rungs& rungs) {
  const Real step = log(Real(2));
  const Reals orders = rungs.orders();
  const Reals bends = differences(orders);
  const auto slope = [&step](const Real& at) { return log(1 + step / at) / step; };
  const auto bend = [&](const Real& at) { return slope(at + step) - slope(at); };
  LocalLaws laws;
  for (std::size_t n = 0; n + 1 < bends.size(); ++n) {
    const Real ratio = bends[n + 1] / bends[n];
    if (!ratio.is_positive() || !(1 - ratio).is_positive()) {
      laws = {};
      continue;
    }
    // bend(x + log 2)/bend(x) rises from 0 to 1, with a slope above 1/(4 (x + 2)²).
    const auto solved = [&](const Real& wanted) {
      Real low = -12;
      Real high = 24;
      for (int turn = 0; turn < 110; ++turn) {
        const Real middle = ldexp(low + high, -1).midpoint();
        ((bend(exp(middle) + step) / bend(exp(middle)) - wanted).midpoint().is_negative() ? low : high) =
            middle;
      }
      return exp(low);
    };
    Real shifted = solved(ratio.midpoint());
    shifted.widen(ldexp(shifted, -100) + 4 * ratio.radius() * (shifted + 2) * (shifted + 2));
    const Real power = -bends[n] / bend(shifted);
    laws.powers.push_back(power);
    laws.orders.push_back(orders[n] + power * slope(shifted));
  }
  return laws;
}

/// What is left of a sequence that converges like 1/L², which extrapolation in τ does not remove.
Real creep(const Reals& sequence, const Rungs& rungs) {
  return abs((sequence.back() - sequence[sequence.size() - 2]).midpoint() * rungs.logs.back());
}

/// Extrapolation gains many digits on powers of τ, and hardly any on such a sequence.
bool may_creep(const Real& limit, const Reals& sequence, const Rungs& rungs) {
  return radius(limit) > 1e-3 * creep(sequence, rungs).to_double();
}

/// The coefficient of L^power in value/τ^order, which is a polynomial in L up to powers of τ.
Real leading_coefficient(const Rungs& rungs, const Real& order, long power) {
  Reals sequence = rungs.scaled(order);
  for (long q = 1; q <= power; ++q) sequence = scaled(1 / (q * log(Real(2))), differences(sequence));
  Real limit = extrapolate(sequence, static_cast<int>(power));
  if (power > 0 && limit.is_finite() && may_creep(limit, sequence, rungs))
    limit.widen(creep(sequence, rungs));
  return limit;
}

/// For any real power: (value/τ^order)^(1/power) is linear in L.
Real constant_of_log_law(const Rungs& rungs, const Real& order, const Real& power) {
  Reals roots;
  for (const Real& value : rungs.scaled(order)) roots.push_back(exp(log(value) / power));
  return exp(power * log(extrapolate(differences(roots), 1) / log(Real(2))));
}

std::optional<Fit> fit_with_log(const Rungs& rungs, const Real& plain_order) {
  const LocalLaws laws = local_laws(rungs);
  Fit fit{.status = Fit::fitted,
          .order = extrapolate(laws.orders, 1),
          .log_power = extrapolate(laws.powers, 1),
          .has_log = true};
  if (!fit.order.is_finite() || !fit.log_power.is_finite()) return std::nullopt;
  if (may_creep(fit.log_power, laws.powers, rungs)) {
    fit.order.widen(creep(laws.orders, rungs));
    fit.log_power.widen(creep(laws.powers, rungs));
  }
  const double power = std::abs(fit.log_power.to_double());
  if (power < 0.01 || power < 4 * radius(fit.log_power) ||
      radius(fit.order) > std::min(2 * radius(plain_order), 0.05))
    return std::nullopt;
  fit.fraction = plausible_fraction(fit.order);
  const std::optional<Rational> simple_power = plausible_fraction(fit.log_power);
  const Real order = fit.fraction ? to_real(*fit.fraction) : fit.order;
  const bool polynomial =
      simple_power && simple_power->get_den() == 1 && *simple_power > 0 && *simple_power < 9;
  fit.constant =
      polynomial ? leading_coefficient(rungs, order, simple_power->get_num().get_si())
                 : constant_of_log_law(rungs, order, simple_power ? to_real(*simple_power) : fit.log_power);
  return fit;
}

/// Tries simple orders with whole powers of L. This sees a logarithm through corrections that hide it from
/// the local laws. A wrong guess would make the leading coefficient drift, so its spread bounds the guess's
/// error.
std::optional<Fit> fit_with_simple_log(const Rungs& rungs) {
  std::optional<Fit> best;
  double least_spread = 1e-3;
  const long near = std::lround(60 * rungs.orders().back().to_double());
  for (long sixtieths = near - 6; sixtieths <= near + 30 && std::labs(near) < 6000; ++sixtieths) {
    const Rational order = Rational(sixtieths) / 60;
    for (long power = 1; power <= 3 && order.get_den() <= 10; ++power) {
      const Real constant = leading_coefficient(rungs, to_real(order), power);
      const double spread = constant.is_positive() ? (constant.radius() / constant).to_double() : INFINITY;
      if (spread >= least_spread) continue;
      least_spread = spread;
      best = {Fit::fitted, to_real(order), order, power, true, constant};
      best->order.widen(Real(2 * spread));
      best->log_power.widen(Real(2 * spread) * rungs.logs.back());
    }
  }
  return best;
}

/// What the bend of the orders leaves for a power of the logarithm: they would be order − power/L.
Real log_power_left(const Rungs& rungs) {
  const Reals bends = differences(rungs.orders());
  Reals powers;
  for (std::size_t n = 0; n < bends.size(); ++n) {
    const Real& middle = rungs.logs[n + 1];
    if ((middle - 1).is_positive()) powers.push_back(bends[n] * middle * middle / log(Real(2)));
  }
  return abs(extrapolate(powers, 2));
}

/// Whether the observed orders still turn or speed up, in a way that the extrapolation does not explain. A
/// slower term that is only beginning to show looks like this.
bool is_unsettled(const Reals& orders, const Real& limit, bool simple) {
  const Reals steps = differences(orders);
  const Real& before = steps[steps.size() - 2];
  const Real ratio = steps.back() / before;
  if (!ratio.is_negative() && !(ratio - Real(0.9)).is_positive()) return false;
  return ((simple ? 1 : 100) * limit.radius() - max(abs(steps.back()), abs(before))).is_positive();
}

Fit fit_without_log(const Rungs& rungs, Real order) {
  Real left = log_power_left(rungs);
  // Orders that turn late look settled for a while, so an odd one gets a wider margin.
  if (!plausible_fraction(order)) order.widen(5 * order.radius());
  const std::optional<Rational> fraction = plausible_fraction(order);
  // An odd order with a bend that no power of τ explains may hide a logarithm.
  if (!fraction && left.is_positive() && rungs.values.size() >= long_ladder)
    order.widen(left / rungs.logs.back());
  if (radius(order) > widest_order || is_unsettled(rungs.orders(), order, fraction.has_value())) return {};
  Fit fit{.status = Fit::fitted, .order = order, .fraction = fraction};
  const Real assumed = fit.fraction ? to_real(*fit.fraction) : order;
  fit.constant = leading_coefficient(rungs, assumed, 0);
  if (fit.fraction && fit.constant.is_positive()) {
    const Real term = abs(extrapolate(differences(rungs.scaled(assumed)))) / (log(Real(2)) * fit.constant);
    if (term.is_finite()) {
      fit.log_term = term.upper();
      const Real power = term.upper() * max(rungs.logs.back(), 1);  // L^q changes by q/L with each unit of L
      left = left.is_finite() ? min(left.upper(), power) : power;
    }
  }
  fit.log_power = left.is_finite() ? about_zero(left) : Real::unknown();
  return fit;
}

/// The orders move by steps that do not shrink.
bool runs_away(const Reals& orders) {
  const Reals steps = differences(orders);
  if (steps.size() < 3) return false;
  return std::all_of(steps.end() - 2, steps.end(), [](const Real& step) {
    return (step / *(&step - 1) - Real(0.98)).is_positive() && (abs(step) - Real(0.5)).is_positive();
  });
}

}  // namespace

std::optional<Real> observed_order(const Real& coarse, const Real& fine) {
  const Real ratio = coarse / fine;
  return ratio.is_positive() ? std::optional(log(ratio) / log(Real(2))) : std::nullopt;
}

Fit fit_ladder(const Real& first_step, const Reals& values) {
  const auto vanishes = [](const Real& value) {
    return is_negligible(value) || (value.contains_zero() && value.log2_magnitude() < -40);
  };
  if (values.size() < 2) return {};
  if (std::all_of(values.end() - 2, values.end(), vanishes)) return {Fit::zero};
  const PrecisionScope precision(working_bits() + 128);
  std::size_t end = values.size();
  while (end > 0 && values[end - 1].contains_zero()) --end;
  std::size_t first = end == 0 ? 0 : end - 1;
  while (first > 0 && observed_order(values[first - 1], values[first])) --first;
  if (end - first < fewest_rungs)
    return {first > 0 && values.size() > 2 * fewest_rungs ? Fit::no_law : Fit::too_short};

  Rungs rungs;
  for (std::size_t n = first; n < end; ++n) {
    rungs.values.push_back(abs(values[n]));
    rungs.logs.push_back(-log(ldexp(first_step, -static_cast<long>(n))));
  }
  const Reals orders = rungs.orders();
  if (runs_away(orders)) return {Fit::no_law};
  const Real order = extrapolate(orders, 1);
  std::optional<Fit> with_log = fit_with_log(rungs, order);
  const std::optional<Fit> simple = fit_with_simple_log(rungs);
  if (simple && radius(simple->order) < radius(with_log ? with_log->order : order)) with_log = simple;

  Fit fit = with_log ? *with_log : fit_without_log(rungs, order);
  if (values[first].is_negative()) fit.constant = -fit.constant;
  return fit;
}

}  // namespace windermere
