#include "properties/rates/probes.hpp"

#include <algorithm>
#include <cmath>

#include "core/numbers/decimal.hpp"
#include "core/numbers/refine.hpp"
#include "properties/rates/expansion.hpp"

namespace windermere {
namespace {

/// Far below any constant that can be typed, so that no floor lies beyond.
constexpr double deepest_probe = 1e6;
/// The far steps begin below 2 to minus this, and below the ladder's last.
constexpr double fewest_halvings = 16;
/// Three for c τ^p L^q, two to test it, and room for corrections.
constexpr std::size_t fewest_far_steps = 8;
/// A continued ladder has at most this many more rungs; a fit uses no more.
constexpr long most_further_rungs = 28;
/// Cancellation takes bits in proportion to L. Beyond these, a function costs far more than is counted.
constexpr long most_bits = 1 << 14;
/// Of each probe, whatever the digits of the ladder: they let a faint term be seen.
constexpr int probe_digits = 30;
/// A correction that oscillates can be this much steeper between the rungs than from one to the next.
constexpr long wobble_between_rungs = 8;
/// The largest of four misses varies less than this while an oscillation lasts.
constexpr double dying_out = 16;

/// Evaluates within a budget.
class Prober {
 public:
  Prober(const ErrorFunction& error, double budget) : error_(error), left_(budget) {}

  /// Nothing if the budget, the precision or the function's domain ends before this step. The step is
  /// computed anew at each precision.
  std::optional<Real> operator()(const std::function<Scalar()>& tau) {
    const auto compute = [&] {
      if (working_bits() > most_bits) throw TooLarge("a probe needs too many digits");
      context().work_limit = left_;
      Real value = error_(tau());
      left_ -= context().work;
      return Reals{std::move(value)};
    };
    const Real value =
        computed_or([&] { return refine(compute, {probe_digits}).values[0]; }, Real::unknown());
    return value.is_zero() || correct_digits(value, probe_digits) == probe_digits ? std::optional(value)
                                                                                  : std::nullopt;
  }

 private:
  const ErrorFunction& error_;
  double left_;
};

struct Probes {
  Reals steps;
  Reals values;
};

Scalar halved(const Scalar& step, long halvings) { return step * Scalar(ldexp(Real(1), -halvings)); }

/// An oscillation can stand still on the powers of 2, and one in 1/τ on all steps that divide 1.
enum class Steps { irrational, dividing };

/// At steps whose logarithm grows by √2 each.
Probes far_probes(const StepFunction& first_step, long rungs, Steps steps, Prober prober) {
  const double first = -first_step().ball().log2_magnitude();
  const double start = std::max(first + static_cast<double>(rungs - 1), fewest_halvings);
  Probes probes;
  for (long k = 1;; ++k) {
    const double halvings = start * std::exp2(static_cast<double>(k) / 2);
    if (halvings > deepest_probe) return probes;
    const auto tau = [&] {
      const Scalar divisor =
          steps == Steps::dividing ? Scalar(2 * (k % 4) + 1) : Scalar(log(Real(k % 4 + 3)));
      return halved(first_step() / divisor, std::lround(halvings - first));
    };
    std::optional<Real> value = prober(tau);
    if (!value) return probes;
    probes.steps.push_back(tau().ball());
    probes.values.push_back(std::move(*value));
  }
}

/// The most by which the last observed orders up to the rung `last` differ from the law's.
Real deviation(const Fit& fit, const Reals& values, std::size_t last) {
  Real most;
  for (std::size_t n = last + 2 - fewest_samples; n <= last; ++n)
    most = max(most, abs(observed_order(values[n - 1], values[n]).value_or(fit.order) - fit.order));
  return most;
}

/// An oscillation that stands still on the rungs shows between them. One irrational step is taken before each
/// rung while the budget lasts. The finest must lie on the law, or far nearer to it than the coarsest.
bool holds_between_rungs(const Fit& fit, const StepFunction& first_step, const Reals& values, Prober prober) {
  std::vector<double> misses;
  for (std::size_t n = fewest_samples - 1; n < values.size(); ++n) {
    const auto factor = [n] { return log(Real(static_cast<long>(n % 4) + 4)); };  // 1.39 to 1.95
    const std::optional<Real> value =
        prober([&] { return halved(first_step() * Scalar(factor()), static_cast<long>(n)); });
    if (!value) break;
    if (values[n].contains_zero()) continue;
    const Real ratio = *value / values[n];
    if (!ratio.is_positive()) {
      misses.push_back(INFINITY);
      continue;
    }
    const Real miss = abs(log(ratio) / log(factor()) - fit.order);
    const bool off_law = (miss - wobble_between_rungs * deviation(fit, values, n)).is_positive();
    misses.push_back(off_law ? miss.to_double() : 0);
  }
  if (misses.empty()) return true;
  const auto few = static_cast<long>(std::min(misses.size(), fewest_samples));
  const double finest = *std::max_element(misses.end() - few, misses.end());
  const double coarsest = *std::max_element(misses.begin(), misses.begin() + few);
  return finest == 0 || (std::isfinite(coarsest) && dying_out * finest <= coarsest);
}

/// Corrections die out, so the slope from the ladder's end to a finer probe must lie as near to the order
/// as one of the last observed orders does.
bool predicts(const Fit& fit, const Real& last_step, const Reals& values, const Probes& probes) {
  const Real allowed = deviation(fit, values, values.size() - 1);
  for (std::size_t k = 0; k < probes.steps.size(); ++k) {
    if (!is_below(2 * probes.steps[k], last_step)) continue;
    const Real ratio = probes.values[k] / values.back();
    if (!ratio.is_positive()) return false;
    const Real slope = log(ratio) / log(probes.steps[k] / last_step);
    if ((abs(slope - fit.order) - allowed).is_positive()) return false;
  }
  return true;
}

}  // namespace

Fit fit_with_probes(const StepFunction& first_step, Reals values, const ErrorFunction& error, double budget) {
  constexpr long bits_of_depth = 64;  // L has up to 20 before the point
  const PrecisionScope precision(std::max(working_bits(), bits_for_digits(probe_digits) + bits_of_depth));
  const auto rungs = static_cast<long>(values.size());
  Probes far = far_probes(first_step, rungs, Steps::irrational, Prober(error, budget));
  // A count such as 1/τ must be whole.
  if (far.steps.empty()) far = far_probes(first_step, rungs, Steps::dividing, Prober(error, budget));
  if (far.steps.size() >= fewest_far_steps) {
    Fit fit = fit_far_steps(far.steps, far.values);
    fit.probed_to = far.steps.back();
    return fit;
  }

  Prober near(error, budget);
  long end = rungs;
  for (; end < rungs + most_further_rungs; ++end) {
    std::optional<Real> value = near([&] { return halved(first_step(), end); });
    if (!value) break;
    values.push_back(std::move(*value));
  }
  const Real last_step = halved(first_step(), end - 1).ball();
  Fit fit = fit_ladder(first_step().ball(), values);
  if (fit.status == Fit::fitted && !predicts(fit, last_step, values, far)) fit = {};
  if (fit.status == Fit::fitted && !holds_between_rungs(fit, first_step, values, Prober(error, budget)))
    fit = {.obstacle = Fit::oscillation};
  if (!far.steps.empty()) {
    fit.probed_to = min(last_step, far.steps.back());
  } else if (end > rungs) {
    fit.probed_to = last_step;
  }
  return fit;
}

}  // namespace windermere
