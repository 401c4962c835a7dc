// sup |f| on a spectrum. f is monotone between the zeros of f', so only their neighbours can win. The zeros
// of a sum of monomials are separated by those of a derivative that has one monomial less (Rolle).

#include <algorithm>

#include "core/operators/multiplier.hpp"
#include "core/support/context.hpp"

namespace windermere {
namespace {

constexpr double root_bits = 60;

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

}  // namespace

Real multiplier_norm(const Multiplier& multiplier, const SelfAdjointBulk& spectrum, bool infinite_spectrum) {
  if (multiplier.empty()) return 0;
  Real best;
  const Monomial& last = dominant(multiplier);
  if (infinite_spectrum && last.time.is_zero()) {
    if (last.degree > 0) return Real::unknown();
    if (last.degree == 0) best = abs(last.coefficient.ball());
  }
  Reals candidates = spectrum.eigenvalues_around(0);
  const Real below_all = ldexp(candidates.front().lower(), -1);
  Reals turns = sign_changes(derivative(multiplier), below_all);
  if (!infinite_spectrum) turns.push_back(Real(1e300));
  for (const Real& turn : turns) {
    for (Real& lambda : spectrum.eigenvalues_around(turn)) candidates.push_back(std::move(lambda));
  }
  for (const Real& lambda : candidates) best = max(best, abs(multiplier_value(multiplier, lambda)));
  return best;
}

}  // namespace windermere
