#include "core/numbers/refine.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include "core/numbers/decimal.hpp"

namespace windermere {
namespace {

constexpr int spare_digits = 4;        // so that the last printed digit is almost always rounded right
constexpr long first_guard_bits = 24;  // for the rounding of a computation without much cancellation
constexpr long most_extra_bits = 1 << 16;
// Attempts that take more work are not repeated at ever more bits, so they may end with too few digits.
constexpr double costly_work = 3.75e6;      // some tenths of a second: up to three times the first bits
constexpr double very_costly_work = 2.4e8;  // a ball around zero is then not pursued past a second attempt
constexpr int resolutions = 3;              // the fewest that show how fast the changes fall
constexpr double slowest_ratio = 0.9;
constexpr int most_unresolved_digits = 20;  // the resolution limits rough data long before rounding does
// The bits of 30 digits, so that fewer digits do not hide a faint divergence.
constexpr long comparing_bits = 188;
constexpr long existence_bits = 4096;     // spent on whether a value exists,
constexpr double existence_work = 3e5;    // for as long as an attempt takes some hundredths of a second
constexpr int zero_digits_in_double = 7;  // the norm of a difference may keep only half the digits

struct Attempt {
  Refined result;
  double work = 0;
};

Attempt attempt(const std::function<Reals()>& compute, const Context& request) {
  const ContextScope scope(request);
  Reals values = compute();
  // An approximation may have dropped all that there is, so its zero is no more than small.
  for (Real& value : values) {
    if (value.is_zero() && context().trust == Trust::approximated) value.widen(ldexp(Real(1), -request.bits));
  }
  return {{std::move(values), context().trust, context().caveat}, context().work};
}

/// The bits that the worst value lacks; infinite for a ball around zero.
double missing_bits(const Reals& values, int digits) {
  double missing = 0;
  for (const Real& value : values) {
    if (value.is_exact() && value.is_finite()) continue;
    if (value.contains_zero()) return INFINITY;
    const double accurate = value.log2_magnitude() - value.radius().log2_magnitude();
    missing = std::max(missing, static_cast<double>(bits_for_digits(digits)) - accurate);
  }
  return missing;
}

void widen_by_difference(Reals& values, const Reals& others, const Real& factor) {
  for (std::size_t i = 0; i < values.size(); ++i)
    values[i].widen(factor * (values[i].midpoint() - others[i].midpoint()));
}

/// Rough data: the error is taken as ten times the largest change over three resolutions. That bounds the
/// rest of a geometric series whose ratio is below `slowest_ratio`; slower changes may add up to anything.
Refined compare_resolutions(const std::function<Reals()>& compute, Context request, Refined coarsest) {
  std::vector<Refined> runs{std::move(coarsest)};
  for (request.resolution = 1; request.resolution < resolutions; ++request.resolution) {
    runs.push_back(attempt(compute, request).result);
    if (runs.back().trust != Trust::unresolved) return runs.back();
  }
  const PrecisionScope precision(request.bits);
  for (std::size_t i = 0; i < runs[2].values.size(); ++i) {
    const Real before = abs(runs[1].values[i] - runs[0].values[i]);
    if ((abs(runs[2].values[i] - runs[1].values[i]) - Real(slowest_ratio) * before).is_positive())
      runs[2].values[i].widen(2 * (abs(runs[2].values[i]) + abs(runs[0].values[i])));
  }
  widen_by_difference(runs[2].values, runs[1].values, 10);
  widen_by_difference(runs[2].values, runs[0].values, 3);
  return runs[2];
}

/// Whether rounding hides how some value changes with the resolution.
bool is_unchanged(const Refined& finest, const Refined& coarsest) {
  constexpr double visible_bits = 10;   // the radius grows by some 13 times the change, rounding included
  constexpr double rounding_bits = 40;  // a wider radius is not from rounding, and more bits would leave it
  for (std::size_t i = 0; finest.trust == Trust::unresolved && i < finest.values.size(); ++i) {
    const Real& radius = finest.values[i].radius();
    if (radius.log2_magnitude() < coarsest.values[i].radius().log2_magnitude() + visible_bits &&
        radius.log2_magnitude() < finest.values[i].log2_magnitude() - rounding_bits)
      return true;
  }
  return false;
}

/// Precisions lie four bits short of a whole number of 64-bit words.
long first_precision(int digits) {
  return (bits_for_digits(digits + spare_digits) + first_guard_bits + 63) / 64 * 64 - 4;
}

/// The attempts at one computation. Each step gives the result, or else prepares the next request.
class Refinement {
 public:
  Refinement(const std::function<Reals()>& compute, const Goal& goal)
      : compute_(compute), digits_(goal.digits), first_bits_(first_precision(goal.digits)) {
    request_.certify = goal.certify;
    request_.bits = first_bits_;
  }

  std::optional<Refined> step() {
    Attempt now;
    try {
      now = attempt(compute_, request_);
    } catch (const Undetermined&) {
      if (request_.bits > 4 * first_bits_ + existence_bits) throw;
      request_.bits *= 2;
      return std::nullopt;
    } catch (const TooLarge&) {
      if (!previous_ || previous_->trust > Trust::assumed) throw;
      return previous_;
    }
    const Trust trust = now.result.trust;
    if (trust == Trust::double_only) return now.result;
    if (trust == Trust::unresolved) return after_unresolved(now);
    if (trust == Trust::assumed && request_.bits < existence_bits && now.work < existence_work)
      return retry(std::move(now.result), INFINITY);
    return after_resolved(std::move(now));
  }

 private:
  /// An approximation counts only once an earlier attempt confirms it.
  std::optional<Refined> after_resolved(Attempt now) {
    Refined result = now.result;
    const bool approximated = result.trust == Trust::approximated;
    if (approximated && previous_) {
      const PrecisionScope precision(request_.bits);
      widen_by_difference(result.values, previous_->values, 2);
    }
    const double missing = missing_bits(result.values, digits_ + spare_digits);
    if (is_last_precision(missing, now.work) && (!approximated || previous_)) return result;
    return retry(std::move(now.result), missing);
  }

  /// Rounding is brought down first, so that the resolutions differ by their own errors alone.
  std::optional<Refined> after_unresolved(const Attempt& now) {
    const double missing = missing_bits(now.result.values, std::min(digits_, most_unresolved_digits));
    if (!is_last_precision(missing, now.work)) return retry(previous_, missing);
    Refined compared = compare_resolutions(compute_, request_, now.result);
    if (request_.bits < comparing_bits && is_unchanged(compared, now.result)) {
      request_.bits = comparing_bits;
      return std::nullopt;
    }
    if (compared.trust == Trust::unresolved) return compared;
    request_.resolution = resolutions - 1;  // a finer one has converged
    return retry(std::move(compared), missing);
  }

  /// Whether the digits are there, or more bits would be useless or too costly. Notes what is missing.
  bool is_last_precision(double missing, double work) {
    const long bits = request_.bits;
    // A radius that more bits do not shrink is not rounding.
    const bool stalled = bits >= 2 * first_bits_ && std::isfinite(missing) && missing > missing_before_ - 1;
    const bool over_budget = bits > first_bits_ + most_extra_bits ||
                             (bits >= 3 * first_bits_ && work > costly_work) ||
                             (previous_ && std::isinf(missing) && work > very_costly_work);
    missing_before_ = missing;
    return missing <= 0 || stalled || over_budget;
  }

  /// Adds whole words for the missing bits and some to spare, or doubles the bits if their number is unknown.
  std::nullopt_t retry(std::optional<Refined> previous, double missing) {
    previous_ = std::move(previous);
    request_.bits += std::isinf(missing) ? request_.bits + 4 : (static_cast<long>(missing) + 80) / 64 * 64;
    return std::nullopt;
  }

  const std::function<Reals()>& compute_;
  int digits_;
  long first_bits_;
  Context request_ = context();
  std::optional<Refined> previous_;  ///< the latest result that was not unresolved
  double missing_before_ = INFINITY;
};

}  // namespace

Real marked(const Real& value, bool negligible) {
  if (is_negligible(value) == negligible || value.is_zero()) return value;
  const Real middle = negligible ? Real(0) : ldexp(value.radius(), -working_bits());
  return widened(middle, abs(value).upper() + middle);
}

double negligible_bits(int digits, Trust trust) {
  return static_cast<double>(
      bits_for_digits(trust == Trust::double_only ? std::min(digits, zero_digits_in_double) : digits));
}

Refined refine(const std::function<Reals()>& compute, const Goal& goal) {
  Refinement refinement(compute, goal);
  std::optional<Refined> outcome;
  while (!outcome) outcome = refinement.step();
  Refined result = std::move(*outcome);
  for (Real& value : result.values) {
    const bool small =
        value.contains_zero() && value.log2_magnitude() < -negligible_bits(goal.digits, result.trust);
    // An enclosure keeps its bounds, such as that a norm is not negative.
    if (!small || result.trust == Trust::double_only) value = marked(value, small);
  }
  return result;
}

}  // namespace windermere
