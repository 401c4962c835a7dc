// sup |f| on a spectrum. f is monotone between the zeros of f', so only their neighbours can win. The zeros
// of a sum of monomials are separated by those of a derivative that has one monomial less (Rolle).

#include <algorithm>
#include <numbers>

#include "core/operators/multiplier.hpp"
#include "core/support/context.hpp"

namespace windermere {
namespace {

constexpr double root_bits = 60;
/// Over λ/λ_1. An eigenvalue lies within about 2 √(λ_1/λ) of a peak, whose curvature in log λ is moderate.
constexpr long loss_beside_peak = 64;
constexpr long decay_exponent = 50;     // from λt = this on, e^(−λt) adds no peak that a grid could miss
constexpr long algebraic_octaves = 40;  // over which a grid follows terms without an exponential

Multiplier derivative(const Multiplier& f) {
  Multiplier by_degree;
  Multiplier by_time;
  for (const Monomial& term : f) {
    if (term.degree != 0) by_degree.push_back({term.coefficient * term.degree, term.time, term.degree - 1});
    if (!term.time.is_zero()) by_time.push_back({-term.coefficient * term.time, term.time, term.degree});
  }
  return std::move(by_degree) + by_time;
}

/// The term that wins as λ → ∞.
const Monomial& dominant(const Multiplier& f) {
  return *std::ranges::min_element(f, [](const Monomial& a, const Monomial& b) {
    const Real later = (a.time - b.time).ball();
    return later.contains_zero() ? a.degree > b.degree : later.is_negative();
  });
}

/// f times a positive function, so that its slowest exponential is 1 and its least degree is 0.
Multiplier normalised(Multiplier f) {
  const Scalar slowest = dominant(f).time;
  const long least = std::ranges::min_element(f, [](const Monomial& a, const Monomial& b) {
                       return a.degree < b.degree;
                     })->degree;
  for (Monomial& term : f) {
    const Scalar rest = term.time - slowest;
    term.time = rest.ball().contains_zero() ? Scalar(0) : rest;
    term.degree -= least;
  }
  return f;
}

int sign(const Real& x) { return x.is_positive() ? 1 : x.is_negative() ? -1 : 0; }

/// Encloses the sign change of f between two points.
Real bisect(const Multiplier& f, Real low, Real high, int low_sign) {
  while ((high - low).log2_magnitude() > high.log2_magnitude() - root_bits) {
    const Real middle = sqrt(low * high).midpoint();
    const int middle_sign = sign(multiplier_value(f, middle));
    if (middle_sign == 0) {
      // The root is within rounding of the middle: step to either side.
      const Real step = ldexp(middle, -static_cast<long>(root_bits) + 8);
      const bool enclosed = sign(multiplier_value(f, middle - step)) == low_sign &&
                            sign(multiplier_value(f, middle + step)) == -low_sign;
      if (!enclosed) throw Undetermined("the extrema of a function of A0 cannot be separated");
      return spanning(middle - step, middle + step);
    }
    (middle_sign == low_sign ? low : high) = middle;
  }
  return spanning(low, high);
}

/// Rising balls outside which f keeps its sign on (from, ∞).
Reals sign_changes(const Multiplier& given, const Real& from) {
  const auto has_sign = [&given](int wanted) {
    return std::ranges::all_of(
        given, [wanted](const Monomial& term) { return sign(term.coefficient.ball()) == wanted; });
  };
  if (has_sign(1) || has_sign(-1)) return {};
  const Multiplier f = normalised(given);
  const int final_sign = sign(dominant(f).coefficient.ball());
  if (final_sign == 0) throw Undetermined("the sign of a factor is unknown");
  Reals roots;
  Real left = from;
  int left_sign = sign(multiplier_value(f, left));
  if (left_sign == 0) throw Undetermined("the extrema of a function of A0 cannot be separated");
  for (const Real& turn : sign_changes(derivative(f), from)) {
    const int turn_sign = sign(multiplier_value(f, turn));
    if (turn_sign == 0) {
      roots.push_back(turn);
    } else if (turn_sign == -left_sign) {
      roots.push_back(bisect(f, left, turn.lower(), left_sign));
    }
    left = turn.upper();
    left_sign = sign(multiplier_value(f, left));
    if (turn_sign == 0 && (left_sign == 0 || sign(multiplier_value(f, turn.lower())) == 0))
      throw Undetermined("the extrema of a function of A0 cannot be separated");
  }
  if (left_sign != final_sign) {
    Real right = 4 * left;
    while (sign(multiplier_value(f, right)) != final_sign) right = (16 * right).midpoint();
    roots.push_back(bisect(f, left, right, left_sign));
  }
  return roots;
}

/// The same from the signs at points a factor √2 apart, up to where every exponential has died out.
Reals sampled_sign_changes(const Multiplier& f, const Real& from) {
  lower_trust(Trust::approximated, "the peaks of a function of A0 are looked for on a grid");
  Real end = from;
  for (const Monomial& term : f) {
    end = max(end, term.time.is_zero() ? ldexp(from, algebraic_octaves)
                                       : (decay_exponent + 2 * std::max(term.degree, 0L)) / term.time.ball());
  }
  Reals roots;
  Real left = from;
  int left_sign = 0;
  for (Real right = from; is_below(left, end); right = (right * Real(std::numbers::sqrt2)).midpoint()) {
    const int right_sign = sign(multiplier_value(f, right));
    if (right_sign == 0) roots.push_back(right);
    if (right_sign * left_sign < 0) roots.push_back(bisect(f, left, right, left_sign));
    left = right;
    left_sign = right_sign;
  }
  return roots;
}

}  // namespace

Real multiplier_norm(const Multiplier& multiplier, const SelfAdjointBulk& spectrum, bool infinite_spectrum,
                     const NormShortcuts& shortcuts) {
  if (multiplier.empty()) return 0;
  Real best;
  const Monomial& last = dominant(multiplier);
  if (infinite_spectrum && last.time.is_zero()) {
    if (last.degree > 0) return Real::unknown();
    if (last.degree == 0) best = abs(last.coefficient.ball());
  }
  Reals candidates = spectrum.eigenvalues_around(0);
  const Real below_all = ldexp(candidates.front().lower(), -1);
  const bool on_a_grid = multiplier.size() > shortcuts.most_exact_monomials;
  Reals turns = (on_a_grid ? sampled_sign_changes : sign_changes)(derivative(multiplier), below_all);
  if (!infinite_spectrum) turns.push_back(Real(1e300));
  for (const Real& turn : turns) {
    if (const Real height = turn / below_all;
        infinite_spectrum && height.log2_magnitude() > shortcuts.sparse_octaves) {
      lower_trust(Trust::approximated, "the high eigenvalues of A0 are taken as dense");
      const Real peak = abs(multiplier_value(multiplier, turn.midpoint()));
      best = max(best, widened(peak, peak * loss_beside_peak / height));
      continue;
    }
    for (Real& lambda : spectrum.eigenvalues_around(turn)) candidates.push_back(std::move(lambda));
  }
  for (const Real& lambda : candidates) best = max(best, abs(multiplier_value(multiplier, lambda)));
  return best;
}

}  // namespace windermere
