#include "properties/open/growth.hpp"

#include <algorithm>
#include <cmath>

#include "properties/rates/extrapolation.hpp"

namespace windermere {
namespace {

constexpr std::size_t fewest_exponents = 4;

double log4(const Real& x) { return (log(x) / log(Real(4))).to_double(); }

/// The increments since the sequence last failed to rise.
Reals final_rise(const Reals& ratios) {
  Reals rise;
  for (const Real& step : differences(ratios)) {
    if (step.is_positive() && step.radius().log2_magnitude() < step.log2_magnitude() - 4) {
      rise.push_back(step);
    } else {
      rise.clear();
    }
  }
  return rise;
}

/// For a sequence that does not end in a steady rise.
Growth growth_of_unsteady(const Reals& ratios) {
  const std::size_t size = ratios.size();
  const auto split = ratios.begin() + static_cast<long>(size - std::max<std::size_t>(1, size / 3));
  const Real early = largest_magnitude({ratios.begin(), split});
  if ((largest_magnitude({split, ratios.end()}) - Real(1.25) * early).is_positive() && size > 4) {
    const bool has_fallen_twice = (ratios[size - 1] - ratios[size - 2]).is_negative() &&
                                  (ratios[size - 2] - ratios[size - 3]).is_negative();
    const bool has_settled = (ratios[size - 1] - ratios[size - 2]).contains_zero();
    if (!has_settled && !(has_fallen_twice && size < 12)) return {Growth::unclear};
  }
  // A slow power may still lose to 1/log: then the slopes are negative, and tend to a positive limit like
  // 1/n.
  if (size >= 12) {
    const auto slope = [&ratios](long back) { return last_slope({ratios.begin(), ratios.end() - back}); };
    const double step = slope(0) - slope(1);
    const double ratio = step / (slope(1) - slope(2));
    if (ratio > 0.8 && ratio < 1 && slope(0) + 2 * step / (1 - ratio) > 0.005) return {Growth::unclear};
  }
  return {Growth::bounded};
}

/// Increments like n^γ, for which 1/exponent is linear in n. Their sum grows like n^(γ + 1).
std::optional<Growth> growth_like_log_power(const std::vector<double>& exponents) {
  std::vector<double> gammas;
  for (std::size_t n = exponents.size() - 3; n < exponents.size(); ++n)
    gammas.push_back(std::log(4.0) / (1 / exponents[n] - 1 / exponents[n - 1]));
  const auto [least, most] = std::minmax_element(gammas.begin(), gammas.end());
  const double gamma = gammas.back();
  const bool falls_to_zero = std::abs(exponents.back()) < std::abs(exponents[exponents.size() - 2]);
  if (!falls_to_zero ||
      !(std::abs(gamma) < 8 && std::abs(gamma) > 0.03 && *most - *least < 0.02 * std::abs(gamma)))
    return std::nullopt;
  const double uncertainty = 0.02 + static_cast<double>(exponents.size()) * (*most - *least);
  if (gamma + 1 > 2 * uncertainty) return Growth{Growth::logarithmic, gamma + 1, uncertainty};
  return Growth{gamma + 1 < -2 * uncertainty ? Growth::bounded : Growth::unclear};
}

Growth growth_of_rise(const std::vector<double>& exponents) {
  const std::size_t count = exponents.size();
  const double last = exponents.back();
  const double step = count < 2 ? 0 : last - exponents[count - 2];
  if (count < fewest_exponents)
    return {last + 8 * std::max(step, 0.0) < -0.3 ? Growth::bounded : Growth::unclear};
  if (const std::optional<Growth> growth = growth_like_log_power(exponents)) return *growth;
  const double earlier_step = exponents[count - 2] - exponents[count - 3];
  if (last > 1 && earlier_step > 0.1 && step > earlier_step) return {Growth::explosive};
  if (last + 8 * std::max(step, 0.0) < -0.1) return {Growth::bounded};
  // Exponents that fall faster and faster may be the start of a plateau.
  if (step < -1e-9 && earlier_step < 0 && step < 1.05 * earlier_step)
    return {last < -0.02 ? Growth::bounded : Growth::unclear};

  const double contraction = step / earlier_step;
  if (contraction > 0.8 && contraction < 1 && std::abs(step) > 1e-9) {
    const double rest = 2 * step / (1 - contraction);  // of exponent + γ/n
    if (last + rest > 0.01 + std::abs(rest) / 4)
      return {Growth::power, last + rest, std::abs(rest) / 4, true};
    return {std::max(last, last + rest) < -0.01 ? Growth::bounded : Growth::unclear};
  }
  const Real limit = extrapolate(Reals(exponents.begin(), exponents.end()));
  const double exponent = limit.to_double();
  const double uncertainty = limit.radius().to_double() + 1e-9;
  if (exponent < -3 * uncertainty && last < 0) return {Growth::bounded};
  if (exponent > 3 * uncertainty && last > 0 && uncertainty < 0.01 + exponent / 20)
    return {Growth::power, exponent, uncertainty};
  const bool level =
      std::all_of(exponents.end() - 3, exponents.end(), [](double value) { return std::abs(value) < 0.02; });
  return level && uncertainty < 0.005 ? Growth{Growth::logarithmic, 1, 0} : Growth{Growth::unclear};
}

}  // namespace

double last_slope(const Reals& ratios) {
  if (ratios.size() < 2) return 0;
  const Real quotient = ratios.back() / ratios[ratios.size() - 2];
  return quotient.is_positive() ? log4(quotient) : 0;
}

Growth growth_of(const Reals& ratios) {
  if (ratios.size() < 3) return {Growth::unclear};
  const Reals rise = final_rise(ratios);
  std::vector<double> exponents;
  for (std::size_t n = 1; n < rise.size(); ++n)
    exponents.push_back(std::clamp(log4(rise[n] / rise[n - 1]), -1e100, 1e100));
  const bool wobbles = exponents.size() < fewest_exponents && ratios.size() >= 12;
  return exponents.empty() || wobbles ? growth_of_unsteady(ratios) : growth_of_rise(exponents);
}

}  // namespace windermere
