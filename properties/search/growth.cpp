#include "properties/search/growth.hpp"

#include <algorithm>
#include <cmath>

#include "properties/rates/expansion.hpp"

namespace windermere {
namespace {

// The local exponents are log4 of the quotients of successive increments. All bounds below are empirical:
// one that is too tight gives "unclear", and one that is too loose a wrong verdict.
constexpr std::size_t fewest_exponents = 4;  // three differences show how they converge
constexpr std::size_t long_sequence = 12;    // from here on, a sequence that wobbles is past its transient
constexpr double increment_bits = 4;         // an increment with fewer correct bits may be rounding
constexpr double late_excess = 1.25;         // a late ratio this far above all early ones is no noise
/// Steps that shrink by a factor between this and 1 are those of c/n, and not of a geometric series.
constexpr double harmonic_contraction = 0.8;
constexpr double rising_steps = 8;  // exponents that rise are taken to do so this many times more
// Exponents count as negative below minus these: from a few, from many, and where they fall ever faster.
constexpr double early_margin = 0.3;
constexpr double late_margin = 0.1;
constexpr double level_margin = 0.02;    // within it, they count as level
constexpr double least_exponent = 0.01;  // a power must exceed it; half of it raises a doubt
constexpr double exponent_noise = 1e-9;  // from rounding in double
constexpr double confidence = 3;  // an extrapolated exponent has a sign if it is this many radii from 0

double log4(const Real& x) { return (log(x) / log(Real(4))).to_double(); }

Growth growing(Growth::Kind kind, double exponent, double uncertainty, bool times_log = false) {
  return {kind, widened(Real(exponent), Real(uncertainty)), times_log};
}

Growth bounded_if(bool sure) { return {sure ? Growth::bounded : Growth::unclear}; }

/// What steps like c/n² still add to a sequence, if they are such.
std::optional<double> harmonic_rest(double step, double step_before) {
  const double contraction = step / step_before;
  if (!(contraction > harmonic_contraction && contraction < 1)) return std::nullopt;
  return 2 * step / (1 - contraction);
}

/// The increments since the sequence last failed to rise.
Reals final_rise(const Reals& ratios) {
  Reals rise;
  for (const Real& step : differences(ratios)) {
    rise.push_back(step);
    if (!step.is_positive() || !(step.radius().log2_magnitude() < step.log2_magnitude() - increment_bits))
      rise.clear();
  }
  return rise;
}

/// For a sequence that does not end in a steady rise.
Growth growth_of_unsteady(const Reals& ratios) {
  const std::size_t size = ratios.size();
  const auto last_third = ratios.end() - static_cast<long>(std::max<std::size_t>(1, size / 3));
  const Real early = largest_magnitude({ratios.begin(), last_third});
  if ((largest_magnitude({last_third, ratios.end()}) - Real(late_excess) * early).is_positive() &&
      size > fewest_exponents) {
    const Reals steps = differences(ratios);
    const bool has_fallen_twice = steps.back().is_negative() && steps[size - 3].is_negative();
    if (!steps.back().contains_zero() && !(has_fallen_twice && size < long_sequence))
      return {Growth::unclear};
  }
  if (size < long_sequence) return {Growth::bounded};
  // A slow power may still lose to 1/log: the slopes are then negative, and near a positive limit like 1/n.
  const auto slope = [&ratios](long back) { return last_slope({ratios.begin(), ratios.end() - back}); };
  const std::optional<double> rest = harmonic_rest(slope(0) - slope(1), slope(1) - slope(2));
  return bounded_if(!(rest && slope(0) + *rest > least_exponent / 2));
}

/// Increments like n^γ, for which 1/exponent is linear in n. Their sum grows like n^(γ + 1).
std::optional<Growth> growth_like_log_power(const std::vector<double>& exponents) {
  // Outside this range of |γ|, a geometric or a level sequence fits as well.
  constexpr double least_gamma = 0.03;
  constexpr double largest_gamma = 8;
  constexpr double agreement = 0.02;            // of the last three estimates of γ
  constexpr double critical_agreement = 0.002;  // with γ = −1, where the sum grows like log n
  std::vector<double> gammas;
  for (std::size_t n = exponents.size() - 3; n < exponents.size(); ++n)
    gammas.push_back(std::log(4.0) / (1 / exponents[n] - 1 / exponents[n - 1]));
  const double spread = std::ranges::max(gammas) - std::ranges::min(gammas);
  const double gamma = gammas.back();
  const bool falls_to_zero = std::abs(exponents.back()) < std::abs(exponents[exponents.size() - 2]);
  const double size = std::abs(gamma);
  if (!(falls_to_zero && size < largest_gamma && size > least_gamma && spread < agreement * size))
    return std::nullopt;
  const double uncertainty = agreement + static_cast<double>(exponents.size()) * spread;
  if (gamma + 1 > 2 * uncertainty) return growing(Growth::logarithmic, gamma + 1, uncertainty);
  if (std::abs(gamma + 1) < critical_agreement && spread < critical_agreement / 4)
    return Growth{Growth::slow};
  return bounded_if(gamma + 1 < -3 * uncertainty);
}

/// For exponents that converge geometrically.
Growth growth_by_limit(const std::vector<double>& exponents) {
  constexpr double exponent_accuracy = 0.05;  // relative, for a power to be named
  const Real limit = extrapolate(Reals(exponents.begin(), exponents.end()));
  const double exponent = limit.to_double();
  const double uncertainty = limit.radius().to_double() + exponent_noise;
  if (exponent < -confidence * uncertainty && exponents.back() < 0) return {Growth::bounded};
  if (exponent > confidence * uncertainty && exponents.back() > 0 &&
      uncertainty < least_exponent + exponent_accuracy * exponent)
    return growing(Growth::power, exponent, uncertainty);
  const auto is_level = [](double value) { return std::abs(value) < level_margin; };
  const bool level =
      std::all_of(exponents.end() - 3, exponents.end(), is_level) && uncertainty < least_exponent / 2;
  return level ? Growth{Growth::logarithmic, 1} : Growth{Growth::unclear};
}

Growth growth_of_rise(const std::vector<double>& exponents) {
  constexpr double acceleration = 1.05;  // a step that is this much larger than the last is not its equal
  const std::size_t count = exponents.size();
  const double last = exponents.back();
  const double step = count < 2 ? 0 : last - exponents[count - 2];
  const double highest = last + rising_steps * std::max(step, 0.0);
  if (count < fewest_exponents) return bounded_if(highest < -early_margin);
  if (const std::optional<Growth> growth = growth_like_log_power(exponents)) return *growth;
  const double step_before = exponents[count - 2] - exponents[count - 3];
  if (last > 1 && step_before > late_margin && step > step_before) return {Growth::explosive};
  if (highest < -late_margin) return {Growth::bounded};
  // Exponents that fall faster and faster may be the start of a plateau.
  if (step < -exponent_noise && step_before < 0 && step < acceleration * step_before)
    return bounded_if(last < -level_margin);

  const std::optional<double> rest = harmonic_rest(step, step_before);  // of exponent + γ/n
  if (!rest || !(std::abs(step) > exponent_noise)) return growth_by_limit(exponents);
  // Noise in the steps is magnified in their rest, so the estimate before must agree.
  const double earlier =
      exponents[count - 2] +
      harmonic_rest(step_before, exponents[count - 3] - exponents[count - 4]).value_or(HUGE_VAL);
  const double uncertainty = std::max(std::abs(*rest) / 4, 2 * std::abs(last + *rest - earlier));
  if (last > 0 && last + *rest > least_exponent + uncertainty)
    return growing(Growth::power, last + *rest, uncertainty, true);
  return bounded_if(std::max(last, last + *rest) < -least_exponent);
}

std::vector<double> exponents_of(const Reals& rise) {
  constexpr double largest_exponent = 1e100;  // keeps their differences finite
  std::vector<double> exponents;
  for (std::size_t n = 1; n < rise.size(); ++n)
    exponents.push_back(std::clamp(log4(rise[n] / rise[n - 1]), -largest_exponent, largest_exponent));
  return exponents;
}

/// Whether the increments fall no faster than 1/n, and are not known to be a geometric series.
bool may_be_unsummable(const std::vector<double>& exponents, std::size_t length) {
  constexpr double summable_power = 1.2;
  constexpr double steady = 0.02;  // a smaller relative rise of the exponents over two steps is none
  if (-exponents.back() * std::log(4.0) * static_cast<double>(length) > summable_power) return false;
  if (exponents.size() < fewest_exponents) return true;
  const double rise = exponents.back() - exponents.end()[-3];
  return rise > steady * std::abs(exponents.back()) ||
         (length < long_sequence && std::abs(rise) > exponent_noise);
}

Growth growth_by_increments(const Reals& ratios) {
  if (ratios.size() < 3) return {Growth::unclear};
  const std::vector<double> exponents = exponents_of(final_rise(ratios));
  const bool wobbles = exponents.size() < fewest_exponents && ratios.size() >= long_sequence;
  if (exponents.empty() || wobbles) return growth_of_unsteady(ratios);
  Growth growth = growth_of_rise(exponents);
  if (growth.kind == Growth::bounded && may_be_unsummable(exponents, ratios.size()))
    growth.kind = Growth::unclear;
  return growth;
}

/// A power under noise, such as that of rounded modes, which the increments magnify.
std::optional<Growth> steady_power(const Reals& ratios) {
  constexpr double agreement = 0.02;  // of the slopes over the last three quarters
  const std::size_t window = (ratios.size() - 1) / 4;
  if (window < 2 || !std::ranges::all_of(ratios, &Real::is_positive)) return std::nullopt;
  const auto slope = [&ratios](std::size_t back, std::size_t length) {
    const std::size_t end = ratios.size() - 1 - back * length;
    return log4(ratios[end] / ratios[end - length]) / static_cast<double>(length);
  };
  const auto fall = [&slope](std::size_t back) { return slope(back + 1, 1) - slope(back, 1); };
  const bool bends = fall(0) > fall(1) && fall(1) > fall(2) && fall(2) > 0 && fall(0) > exponent_noise;
  const double last = slope(0, window);
  const double change = std::abs(last - slope(1, window));
  if (bends || last < least_exponent ||
      std::max(change, std::abs(last - slope(2, window)) / 3) > agreement * last)
    return std::nullopt;
  return growing(Growth::power, last, 2 * change + exponent_noise);
}

/// From log2 ratio = a d + γ log2 d + c at the depths d, d/2 and d/4.
std::optional<Growth> far_power(const Reals& ratios, double depth) {
  constexpr double clear_bits = 4;   // that a d must add, beyond what a bounded factor could
  constexpr double agreement = 0.1;  // of the last two estimates of a
  constexpr double least_log_power = 0.05;
  if (!std::all_of(ratios.end() - 4, ratios.end(), [](const Real& x) { return x.is_positive(); }))
    return std::nullopt;
  const auto bits = [&ratios](long back) {
    return 2 * log4(ratios.end()[-1 - back] / ratios.end()[-2 - back]);
  };
  const double last = (bits(0) - bits(1)) / (depth / 4);
  const double before = (bits(1) - bits(2)) / (depth / 8);
  if (!(last * depth / 4 > clear_bits && before > 0 && bits(0) > 0)) return std::nullopt;
  if (last > 1.5 * before) return Growth{Growth::explosive};
  if (last < (1 - agreement) * before) {
    // A power that has only lately overtaken a larger term shows in the last two slopes alone.
    const double change = std::abs(bits(0) - 2 * bits(1));
    if (!(change < agreement * bits(0) && bits(0) > 2 * bits(1))) return std::nullopt;
    return growing(Growth::power, bits(0) / (depth / 2), change / (depth / 2));
  }
  return growing(Growth::power, last, std::abs(last - before) + exponent_noise,
                 std::abs(bits(0) - last * depth / 2) > least_log_power);
}

/// Whether the increments grow, and their exponents level off above zero or at it.
bool has_lasting_increments(const std::vector<double>& exponents) {
  if (exponents.size() < fewest_exponents || !(std::ranges::min(exponents) > 0)) return false;
  const double step = exponents.back() - exponents.end()[-2];
  const double contraction = step / (exponents.end()[-2] - exponents.end()[-3]);
  return contraction > 0 && contraction < 1 &&
         exponents.back() + step * contraction / (1 - contraction) > -least_exponent / 2;
}

}  // namespace

double last_slope(const Reals& ratios) {
  if (ratios.size() < 2) return 0;
  const Real quotient = ratios.back() / ratios[ratios.size() - 2];
  return quotient.is_positive() ? log4(quotient) : 0;
}

Growth growth_of(const Reals& ratios) {
  const Growth growth = growth_by_increments(ratios);
  return growth.kind >= Growth::power || ratios.empty() ? growth : steady_power(ratios).value_or(growth);
}

Growth far_growth_of(const Reals& ratios, double depth) {
  if (ratios.size() < fewest_exponents + 2) return {Growth::unclear};
  if (const std::optional<Growth> power = far_power(ratios, depth)) return *power;
  // In the depth, which doubles where the scale of `growth_of` grows fourfold.
  Growth in_depth = growth_by_increments(ratios);
  if (in_depth.kind == Growth::bounded) return in_depth;
  if (in_depth.kind == Growth::explosive) return {Growth::unclear};
  if (in_depth.kind == Growth::power && in_depth.exponent.to_double() > level_margin)
    return {Growth::logarithmic, 2 * in_depth.exponent};
  const bool lasts = in_depth.is_unbounded() || has_lasting_increments(exponents_of(final_rise(ratios)));
  return {lasts ? Growth::slow : Growth::unclear};
}

}  // namespace windermere
