#include <algorithm>
#include <boost/math/tools/minima.hpp>
#include <map>

#include "core/support/context.hpp"
#include "core/symbols/supremum.hpp"

namespace windermere {
namespace {

// Widths in octaves of λ, and bends in bits of a part's size.
constexpr double usual_width = 1;       // of a cell where a part passes from one power to another
constexpr double least_width = 0x1p-9;  // beside a zero or a pole, from where Brent's method goes on
constexpr double quiet_bend = 0x1p-7;
constexpr double sharp_bend = 0.2;
constexpr double bend_of_decay = 0.15;  // over its fall: an exponential has less, and needs no closer look
constexpr double dead_precisions = 8;   // a part so many times the precision below 1 has died out
constexpr int peak_bits = 24;           // of its place; the height is then met to twice as many
constexpr double hidden_rise = 2;  // over the drop to its neighbours, by which a peak may exceed its sample
constexpr std::size_t taylor_order = 12;

Real at_octave(double octave) {
  const double whole = std::floor(octave);
  return ldexp(Real(std::exp2(octave - whole)), static_cast<long>(whole));
}

class PeakSampler {
 public:
  PeakSampler(const Symbol& f, const Real& from, std::size_t most_samples)
      : f_(f), from_(from.midpoint()), most_samples_(most_samples) {}

  /// False if it needs too many samples.
  bool cover(double left, double right) {
    if (samples_.size() > most_samples_) return false;
    const double middle = (left + right) / 2;
    const std::vector<double>& a = sample(left).sizes;
    const std::vector<double>& b = sample(middle).sizes;
    const std::vector<double>& c = sample(right).sizes;
    bool bends = a.size() != b.size() || b.size() != c.size();
    for (std::size_t i = 0; i < a.size() && !bends; ++i) {
      const double bend = std::abs((a[i] + c[i]) / 2 - b[i]);
      if (std::max({a[i], b[i], c[i]}) < -dead_precisions * static_cast<double>(working_bits()) &&
          c[i] < 2 * a[i])
        continue;
      if (right - left > usual_width) {
        bends = !(bend < quiet_bend) && std::max({a[i], b[i], c[i]}) > -HUGE_VAL;
      } else {
        bends = std::isfinite(bend) && bend > sharp_bend + bend_of_decay * std::abs(a[i] - c[i]);
      }
    }
    return !bends || right - left < least_width || (cover(left, middle) && cover(middle, right));
  }

  std::vector<SampledPeak> peaks(const Real& least) {
    std::vector<SampledPeak> found;
    for (auto now = samples_.begin(); now != samples_.end(); ++now) {
      const auto before = now == samples_.begin() ? now : std::prev(now);
      const auto after = std::next(now) == samples_.end() ? now : std::next(now);
      const Real& height = now->second.height;
      if (is_below(height, before->second.height) || is_below(height, after->second.height)) continue;
      const Real lower = min(before->second.height, after->second.height);
      // Beside a pole, the samples may be far below the peak.
      const bool steep = after->first - before->first < usual_width / 2;
      if (!(height - lower).is_positive() && !(height - least).is_positive()) continue;
      if (!steep && !(height + Real(hidden_rise) * (height - lower) - least).is_positive()) continue;
      found.push_back((height - lower).is_positive() ? climbed(before->first, now->first, after->first)
                                                     : SampledPeak{lambda_at(now->first), height});
    }
    std::ranges::stable_sort(found,
                             [](const auto& a, const auto& b) { return is_below(b.height, a.height); });
    return found;
  }

 private:
  struct Point {
    Real height;
    std::vector<double> sizes;
  };

  [[nodiscard]] Real lambda_at(double octave) const { return (from_ * at_octave(octave)).midpoint(); }

  /// Between two eigenvalues f need have no value. Such a place counts as a pole, so that they are looked at.
  [[nodiscard]] Real height_at(double octave, std::vector<double>* sizes = nullptr) const {
    constexpr long pole_octaves = 1L << 40;
    try {
      Real height = abs(f_.value({-lambda_at(octave)}, sizes));
      if (height.is_finite()) return height;
    } catch (const std::domain_error&) {
      if (sizes != nullptr) sizes->clear();
    }
    return ldexp(Real(1), pole_octaves);
  }

  const Point& sample(double octave) {
    const auto [entry, is_new] = samples_.try_emplace(octave);
    if (is_new) entry->second.height = height_at(octave, &entry->second.sizes);
    return entry->second;
  }

  SampledPeak climbed(double left, double middle, double right) {
    constexpr double largest_quotient = 1e100;
    const Real unit = samples_.at(middle).height.midpoint();
    // A simple pole near the axis makes this a parabola.
    const auto depth = [&](double share) {
      const Real height = height_at(left + (share - 1) * (right - left)).midpoint();
      return height.is_zero() ? largest_quotient
                              : std::min(pow(unit / height, 2).to_double(), largest_quotient);
    };
    const auto [share, least] = boost::math::tools::brent_find_minima(depth, 1.0, 2.0, peak_bits);
    const double top = least < 1 ? left + (share - 1) * (right - left) : middle;
    const Real height = height_at(top);
    const double step = std::ldexp(right - left, 4 - peak_bits);
    const Real beside = min(height_at(std::max(top - step, left)), height_at(std::min(top + step, right)));
    return {lambda_at(top), widened(height, height.midpoint() - beside.midpoint())};
  }

  const Symbol& f_;
  Real from_;
  std::size_t most_samples_;
  std::map<double, Point> samples_;  ///< by the octaves above `from_`
};

}  // namespace

std::optional<std::vector<SampledPeak>> sampled_peaks(const Symbol& f, const Real& from, const Real& to,
                                                      const Real& least, std::size_t most_samples) {
  PeakSampler sampler(f, from, most_samples);
  if (!sampler.cover(0, std::max((to / from).log2_magnitude(), least_width))) return std::nullopt;
  return sampler.peaks(least);
}

CellBound bound_on_cell(const Symbol& f, const Real& from, const Real& to) {
  const Real cell = spanning(from, to);
  if (is_below(2 * from, to)) return {abs(f.taylor({{-cell}}, 1)[0]).upper()};
  // In h, where λ = middle + radius · h.
  const Complex step{-cell.radius()};
  Complexes a = f.taylor({{-cell.midpoint()}, step}, taylor_order);
  Complexes on_cell = f.taylor({{-cell}, step}, taylor_order + 1);
  a.resize(taylor_order);
  on_cell.resize(taylor_order + 1);
  a.push_back(on_cell.back());
  Real change;
  Real change_of_slope;
  for (std::size_t n = 1; n < a.size(); ++n) {
    change += abs(a[n]);
    if (n > 1) change_of_slope += static_cast<long>(n) * abs(a[n]);
  }
  // Re(f̄ f′), which is half the slope of |f|².
  const Real slope = widened((conjugate(a[0]) * a[1]).re,
                             change * (abs(a[1]) + change_of_slope) + abs(a[0]) * change_of_slope);
  return {(abs(a[0]) + change).upper(), slope.is_positive() ? 1 : slope.is_negative() ? -1 : 0};
}

}  // namespace windermere
