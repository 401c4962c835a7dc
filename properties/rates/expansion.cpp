#include "properties/rates/expansion.hpp"

#include <cmath>

namespace windermere {

double width(const Real& x) { return x.is_finite() ? x.radius().to_double() : INFINITY; }

bool differ(const Real& a, const Real& b) { return !(a - b).contains_zero(); }

Real about_zero(const Real& radius) { return radius.is_finite() ? widened(0, radius) : Real::unknown(); }

Real envelope(const Reals& latest_first, const Real& decay, const Real& noise) {
  Real largest = abs(noise);
  Real weight = 1;
  for (const Real& entry : latest_first) {
    largest = max(largest, weight * abs(entry));
    weight *= decay;
  }
  return largest.is_finite() ? largest.upper() : Real::unknown();
}

Law with_uncertainty(const std::vector<Law>& fits, const Law& noise, const Real& decay,
                     const Samples& samples) {
  const auto widened = [&](Real Law::*part) {
    Reals changes;
    for (std::size_t i = 0; i + 1 < fits.size(); ++i) changes.push_back(fits[i].*part - fits[i + 1].*part);
    return fits[0].*part + about_zero(samples.horizon * envelope(changes, decay, noise.*part));
  };
  return {widened(&Law::order), widened(&Law::log_power), widened(&Law::log_constant)};
}

bool improves(const Reals& misses, const Real& noise) {
  return !is_below(max(abs(misses.at(1)), abs(noise)), abs(misses[0]));
}

}  // namespace windermere
