// The Dirichlet eigenvalues of the disk near a given value, over all angular modes.

#include <algorithm>
#include <cmath>

#include "core/numbers/bessel.hpp"
#include "core/support/context.hpp"
#include "spectral/models/disk.hpp"

namespace windermere {
namespace {

constexpr double searched_up_to = 24;  // below this wavenumber the modes are so few that all are searched
constexpr std::size_t candidates_on_a_side = 3;  // Newton's step only estimates which zero is the nearest
/// The radius of x, times x. The zeros of all modes lie about 4/x apart, and a wider ball may hold some.
constexpr double widest_ball = 0.01;

struct Candidate {
  long m = 0;
  long zeros_below = 0;
  double distance = 0;  ///< Newton's step from x to a zero of J_m
};

/// Miller's recurrence gives all J_m(x) up to one factor. J_m has as many zeros below x as there are changes
/// of sign in J_m(x), J_(m+1)(x), ….
std::vector<Candidate> nearest_modes(double x) {
  std::vector<Candidate> below;
  std::vector<Candidate> above;
  double higher = 0;
  double current = 1e-280;
  long changes = 0;
  for (auto m = static_cast<long>(x + 12 * std::cbrt(x) + 10); m >= 0; --m) {
    const auto order = static_cast<double>(m);
    const double distance = -current / (order / x * current - higher);
    if (order < x - std::cbrt(x)) (distance < 0 ? below : above).push_back({m, changes, std::abs(distance)});
    const double lower = 2 * order / x * current - higher;
    if ((lower < 0) != (current < 0)) ++changes;
    higher = std::exchange(current, lower);
  }
  std::vector<Candidate> nearest;
  for (std::vector<Candidate>* side : {&below, &above}) {
    std::ranges::sort(*side, {}, &Candidate::distance);
    side->resize(std::min(side->size(), candidates_on_a_side));
    nearest.insert(nearest.end(), side->begin(), side->end());
  }
  return nearest;
}

/// Zeros of J_m that bracket the ball; `count` of them lie below it, give or take one.
Reals bracketing_zeros(long m, long count, const Real& x) {
  const long first = std::max(1L, count - 1);
  Reals zeros = bessel_zeros(m, first, count + 3 - first);
  if ((first > 1 && !(x - zeros.front()).is_positive()) || !(zeros.back() - x).is_positive())
    throw Undetermined("the eigenvalues near a peak could not be bracketed");
  return zeros;
}

}  // namespace

Reals disk_eigenvalues_around(const Real& z) {
  const Real x = sqrt_nonnegative(z);
  const double rough = x.to_double();
  if (rough > limits::angular_mode)
    throw PastLimit("this norm peaks at angular modes past the limit of " +
                    std::to_string(limits::angular_mode) + "; use a larger time");
  std::vector<Candidate> modes;
  if (context().certify || rough < searched_up_to || x.radius().to_double() * rough > widest_ball) {
    // Every mode from the first whose lowest zero lies above x is higher still.
    require_affordable(rough * rough * (context().certify ? 4000 + 10 * rough : 30),
                       "a search of all angular modes at so small a time");
    for (long m = 0; m <= static_cast<long>(x.upper().to_double()); ++m)
      modes.push_back({m, static_cast<long>(bessel_zero_count(static_cast<double>(m), rough))});
  } else {
    modes = nearest_modes(rough);
  }
  charge(static_cast<double>(modes.size()) * (1000 + 4 * rough), "the eigenvalues near a peak");
  Reals eigenvalues;
  for (const Candidate& mode : modes) {
    if (rough < searched_up_to) {
      const auto count = static_cast<std::size_t>(mode.zeros_below) + 2;
      const auto known = spectrum({2 * mode.m}, count);
      eigenvalues.insert(eigenvalues.end(), known->z.begin(), known->z.begin() + static_cast<long>(count));
      continue;
    }
    for (const Real& zero : bracketing_zeros(mode.m, mode.zeros_below, x)) eigenvalues.push_back(zero * zero);
  }
  std::ranges::sort(eigenvalues, {}, &Real::to_double);
  return eigenvalues;
}

}  // namespace windermere
