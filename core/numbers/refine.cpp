#include "core/numbers/refine.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include "core/numbers/decimal.hpp"

namespace windermere {
namespace {

constexpr int spare_digits = 4;   // so that the last printed digit is almost always rounded right
constexpr double patience = 3e7;  // work spent on a value that looks like zero
constexpr long most_extra_bits = 1 << 16;
constexpr int resolutions = 3;
constexpr double slowest_ratio = 0.9;
// The bits of 30 digits, so that fewer digits do not hide a faint divergence.
constexpr long comparing_bits = 188;
constexpr long doubting_bits = 4096;      // spent on whether a value exists,
constexpr double doubting_work = 3e5;     // for as long as an attempt takes some hundredths of a second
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

Refined pursue(const std::function<Reals()>& compute, const Goal& goal) {
  Context request = context();
  request.certify = goal.certify;
  request.bits = (bits_for_digits(goal.digits + spare_digits) + 24 + 63) / 64 * 64 - 4;
  const long first_bits = request.bits;
  std::optional<Refined> previous;
  double missing_before = INFINITY;
  for (;;) {
    const bool last = request.bits > first_bits + most_extra_bits;
    Attempt now;
    try {
      now = attempt(compute, request);
    } catch (const Undetermined&) {
      if (request.bits > 4 * first_bits + doubting_bits) throw;
      request.bits *= 2;
      continue;
    } catch (const TooLarge&) {
      if (!previous || previous->trust > Trust::assumed) throw;
      return *previous;
    }
    if (now.result.trust == Trust::double_only) return now.result;
    if (now.result.trust == Trust::assumed && request.bits < doubting_bits && now.work < doubting_work) {
      previous = std::move(now.result);
      request.bits = 2 * request.bits + 4;
      continue;
    }
    const bool unresolved = now.result.trust == Trust::unresolved;
    const bool confirmed = now.result.trust <= Trust::assumed || previous.has_value();
    Refined result = now.result;
    if (previous && result.trust == Trust::approximated) {
      const PrecisionScope precision(request.bits);
      widen_by_difference(result.values, previous->values, 2);
    }
    const double missing =
        missing_bits(result.values, unresolved ? std::min(goal.digits, 20) : goal.digits + spare_digits);
    // A radius that more bits do not shrink is not rounding.
    const bool stalled =
        request.bits >= 2 * first_bits && std::isfinite(missing) && missing > missing_before - 1;
    missing_before = missing;
    const bool tired = last || stalled || (request.bits >= 3 * first_bits && now.work > patience / 8) ||
                       (previous && now.work > 8 * patience && std::isinf(missing));
    if (unresolved && (missing <= 0 || tired)) {
      Refined compared = compare_resolutions(compute, request, result);
      if (request.bits < comparing_bits && is_unchanged(compared, result)) {
        request.bits = comparing_bits;
        continue;
      }
      if (compared.trust == Trust::unresolved) return compared;
      request.resolution = resolutions - 1;
      previous = std::move(compared);
    } else if (confirmed && (missing <= 0 || tired)) {
      return result;
    } else if (!unresolved) {
      previous = std::move(now.result);
    }
    request.bits +=
        std::isinf(missing) ? request.bits + 4 : (static_cast<long>(std::max(missing, 0.0)) + 80) / 64 * 64;
  }
}

}  // namespace

Real marked(const Real& value, bool negligible) {
  if (is_negligible(value) == negligible || value.is_zero()) return value;
  Real result = negligible ? Real(0) : ldexp(value.radius(), -working_bits());
  result.widen(abs(value).upper() + result);
  return result;
}

double negligible_bits(int digits, Trust trust) {
  return static_cast<double>(
      bits_for_digits(trust == Trust::double_only ? std::min(digits, zero_digits_in_double) : digits));
}

Refined refine(const std::function<Reals()>& compute, const Goal& goal) {
  Refined result = pursue(compute, goal);
  for (Real& value : result.values) {
    const bool small =
        value.contains_zero() && value.log2_magnitude() < -negligible_bits(goal.digits, result.trust);
    // An enclosure keeps its bounds, such as that a norm is not negative.
    if (!small || result.trust == Trust::double_only) value = marked(value, small);
  }
  return result;
}

}  // namespace windermere
