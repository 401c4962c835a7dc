// Where a function of A0 or B may peak sharply among the angular modes.

#include <numeric>

#include "core/symbols/asymptotic.hpp"
#include "core/symbols/supremum.hpp"
#include "spectral/models/disk.hpp"

namespace windermere {
namespace {

constexpr double sharp_radius = 0.3;  // relative; with `probing_step`, the disks cover the spectrum
constexpr long probing_step = 8;      // a step is the mode over this
constexpr long last_probed_mode = 1L << 40;

}  // namespace

Complex Disk::surface_eigenvalue(long m) const {
  const auto known = numbers();
  return {-(known->spread * Scalar(m) * Scalar(m) + known->decay).ball(), known->drift.ball() * m};
}

long Disk::last_sharp_mode(const Symbol& f, Space space) const {
  if (space == Space::surface && !surface_unbounded()) return 0;
  Real calm = Real::unknown();
  try {
    calm = expansion_start(f, 1, false);
  } catch (const NoExpansion&) {
    // It swings for ever, and has no last resonance.
    return 0;
  }
  long last = 0;
  for (long m = 1; m < last_probed_mode; m += 1 + m / probing_step) {
    // The eigenvalues of −A0 in mode m lie above m², in its units.
    const Complex z = space == Space::bulk ? Complex{-numbers()->rate.ball() * m * m} : surface_eigenvalue(m);
    if (is_below(2 * calm, abs(z))) break;
    const Real radius = Real(sharp_radius) * abs(z);
    if (is_sharp_near(f, z, radius) || (!z.im.is_zero() && is_sharp_near(f, {z.re, -z.im}, radius)))
      last = m + 2 + 2 * m / probing_step;
  }
  return last;
}

void Disk::require_harmless_past(const Vector& y, const Symbol& f) const {
  const Surface series = expanded(y.as<Surface>());
  if (series.empty()) return;
  double largest = -HUGE_VAL;
  long period = 0;
  for (const auto& [id, value] : series) {
    largest = std::max(largest, value.log2_magnitude());
    period = std::gcd(period, id / 2);
  }
  // A series that was cut off fades to the working precision.
  const auto faint = static_cast<double>(working_bits()) / 2;
  const long top = series.rbegin()->first / 2;
  if (period == 0 || top > limits::angular_mode ||
      (y.as<Surface>().formulas.empty() && series.rbegin()->second.log2_magnitude() > largest - faint))
    return;
  try {
    if (surface_is_smoothing()) expansion_start(f, 1);
  } catch (const NoExpansion& error) {
    if (error.unbounded)
      throw std::domain_error(
          "this function of B grows faster than any power, and a formula with infinitely many modes is not "
          "known to lie in its domain");
  }
  const long last = last_sharp_mode(f, Space::surface);
  if (last <= top) return;
  const double usual = abs(f.value(surface_eigenvalue(top))).log2_magnitude();
  for (long m = top + period; m <= last; m += period) {
    check_interrupt();
    charge(20, "the resonances of this function");
    if (abs(f.value_at_eigenvalue(surface_eigenvalue(m))).log2_magnitude() > usual + faint / 2)
      throw Undetermined(
          "this function of B resonates with a mode past those that the formula was sampled to");
  }
}

}  // namespace windermere
