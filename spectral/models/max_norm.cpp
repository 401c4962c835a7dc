// sup |x|. A grid in double, with a point for each radian of the fastest wave, finds the peaks that may win,
// and each of these is climbed.

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>
#include <set>

#include "core/formulas/bounds.hpp"
#include "core/formulas/pieces.hpp"
#include "core/numbers/peak.hpp"
#include "core/support/context.hpp"
#include "core/support/transformed.hpp"
#include "spectral/models/channel_model.hpp"
#include "spectral/series/profile.hpp"

namespace windermere {
namespace {

constexpr long most_bits_in_double = 40;
constexpr long climbed_bits_in_double = 22;
constexpr std::size_t fewest_cells = 32;
constexpr double sampled_share = 0.7;  // of its height, which a peak shows on the grid at least
constexpr double rival_share = 0.97;   // of the best, for the top of a parabola through three samples
constexpr double flat_share = 0.999;   // within which the grid cannot tell where a plateau is highest
constexpr double grid_bits = 12;       // to which the grid must be right, for `flat_share` to hold
constexpr std::size_t most_rough_peaks = 3;
constexpr long end_probes = 4;  // beside an end, each a factor 8 nearer
constexpr long formula_budget = 200'000;
constexpr double formula_gap_bits = 0x1p-26;

/// The top of the parabola through three values, of which the middle one is the highest.
double estimated_top(double before, double value, double after) {
  const double bend = 2 * value - before - after;
  return bend > 0 ? value + (after - before) * (after - before) / (8 * bend) : value;
}

/// max over θ of |Σ c_id e_id(θ)|, where the e_id are the waves of the disk's channels.
class AngularMaximum {
 public:
  explicit AngularMaximum(std::vector<long> ids) : ids_(std::move(ids)) {
    for (const long id : ids_) period_ = std::gcd(period_, id / 2);
    one_mode_ = ids_.front() / 2 == ids_.back() / 2;
    const long waves = one_mode_ ? 0 : ids_.back() / 2 / period_;
    if (!one_mode_)
      cells_ = fewest_cells + static_cast<std::size_t>(2 * std::numbers::pi * static_cast<double>(waves));
    charge(static_cast<double>(cells_ * ids_.size()), "the values of this vector");
    for (std::size_t j = 0; j < cells_; ++j) {
      for (const long id : ids_) {
        const double angle = 2 * std::numbers::pi *
                             static_cast<double>(j * static_cast<std::size_t>(id / 2 / period_) % cells_) /
                             static_cast<double>(cells_);
        waves_.push_back(id % 2 == 0 ? std::cos(angle) : std::sin(angle));
      }
    }
  }

  [[nodiscard]] double roughly(const std::vector<double>& c) const {
    if (one_mode_) return std::hypot(c.front(), c.size() > 1 ? c.back() : 0);
    double best = 0;
    for (const auto& peak : peaks(c)) best = std::max(best, peak.second);
    return best;
  }

  [[nodiscard]] Real largest(const Reals& c, long bits) const {
    if (one_mode_) return abs(Complex{c.front(), c.size() > 1 ? c.back() : 0});
    const Real unit = largest_magnitude(c);
    if (unit.is_zero()) return 0;
    const auto found = peaks(transformed(c, [&unit](const Real& x) { return (x / unit).to_double(); }));
    const auto height = [&](const Rational& cell) {
      charge(20 * static_cast<double>(ids_.size()), "the values of this vector");
      const Real angle = 2 * Real::pi() * to_real(cell) / static_cast<long>(cells_);
      Real sum;
      for (std::size_t i = 0; i < ids_.size(); ++i)
        sum += c[i] *
               (ids_[i] % 2 == 0 ? cos(ids_[i] / 2 / period_ * angle) : sin(ids_[i] / 2 / period_ * angle));
      return abs(sum);
    };
    Real best;
    for (std::size_t i = 0; i < found.size() && found[i].second >= rival_share * found[0].second &&
                            (bits > most_bits_in_double || i < most_rough_peaks);
         ++i) {
      const Rational cell(found[i].first + cells_);
      best = max(best, climb_peak(height, {cell - 1, cell, cell + 1}, bits));
    }
    return best;
  }

 private:
  /// The cells and estimated heights, the highest first.
  [[nodiscard]] std::vector<std::pair<std::size_t, double>> peaks(const std::vector<double>& c) const {
    charge(static_cast<double>(waves_.size() + 4 * cells_) / 50, "the values of this vector");
    // A mode that is constant around the circle could hide the others in its rounding.
    const double mean = ids_[0] == 0 ? c[0] : 0;
    std::vector<double> values(cells_);
    for (std::size_t j = 0; j < cells_; ++j) {
      for (std::size_t i = ids_[0] == 0 ? 1 : 0; i < c.size(); ++i)
        values[j] += c[i] * waves_[j * c.size() + i];
    }
    std::vector<std::pair<std::size_t, double>> found;
    for (std::size_t j = 0; j < cells_; ++j) {
      const double sign = mean + values[j] < 0 ? -1 : 1;
      const double before = sign * values[(j + cells_ - 1) % cells_];
      const double after = sign * values[(j + 1) % cells_];
      if (sign * values[j] > before && sign * values[j] >= after)
        found.emplace_back(j, sign * mean + estimated_top(before, sign * values[j], after));
    }
    if (found.empty()) found.emplace_back(0, std::abs(mean));
    std::ranges::stable_sort(found, std::greater(), [](const auto& peak) { return peak.second; });
    return found;
  }

  std::vector<long> ids_;
  long period_ = 0;
  bool one_mode_ = true;
  std::size_t cells_ = 0;
  std::vector<double> waves_;
};

/// Of the channels of the disk, or of one edge, where the two parts add on one side.
class RadialMaximum {
 public:
  RadialMaximum(const std::map<long, RadialSeries>& channels, bool edge, long bits)
      : precise_(bits > most_bits_in_double), bits_(precise_ ? bits : climbed_bits_in_double) {
    for (const auto& entry : channels) profiles_.emplace_back(entry.second, precise_);
    if (!edge) circle_.emplace(transformed(channels, [](const auto& entry) { return entry.first; }));
    octaves_ = std::ranges::max(transformed(profiles_, &RadialProfile::octaves));
    for (const RadialProfile& profile : profiles_) rough_error_ += profile.rough_error();
    use_grid(precise_ && rough_error_.log2_magnitude() > static_cast<double>(octaves_) - grid_bits);
  }

  Real run() {
    std::set<Rational> chosen = places();
    // On a plateau every point competes, and the graded grid may have fewer.
    if (precise_ && !graded_ && chosen.size() > cells_for(true)) {
      use_grid(true);
      chosen = places();
    }
    std::map<Rational, Real> heights;
    for (const Rational& r : chosen) heights.emplace(r, height(r));
    const std::vector<std::pair<Rational, Real>> all(heights.begin(), heights.end());
    Real best;
    for (const auto& point : all) best = max(best, point.second);
    for (std::size_t i = 1; i + 1 < all.size(); ++i) {
      const bool beside = (all[i + 1].first - all[i - 1].first) * cells_ <= 2;
      if (!beside || is_below(all[i].second, max(all[i - 1].second, all[i + 1].second))) continue;
      const Real drop = all[i].second - min(all[i - 1].second, all[i + 1].second);
      if (is_below(all[i].second + 8 * drop, best)) continue;
      const auto known = [&](const Rational& r) { return heights.contains(r) ? heights.at(r) : height(r); };
      best = max(best, climb_peak(known, {all[i - 1].first, all[i].first, all[i + 1].first}, bits_));
    }
    // A grid that is in doubt may have shown the wrong peak.
    const Real doubt = precise_ ? graded_error_ : rough_error_;
    return doubt.log2_magnitude() > best.log2_magnitude() - grid_bits ? widened(best, 2 * doubt) : best;
  }

 private:
  [[nodiscard]] std::size_t cells_for(bool graded) const {
    const auto bandwidth = graded ? &RadialProfile::graded_bandwidth : &RadialProfile::bandwidth;
    return fewest_cells + static_cast<std::size_t>(std::ranges::max(transformed(profiles_, bandwidth)));
  }
  void use_grid(bool graded) {
    graded_ = graded;
    cells_ = cells_for(graded);
  }

  [[nodiscard]] Rational radius(const Rational& place) const {
    return graded_ ? Rational(place * (2 - place)) : place;
  }

  [[nodiscard]] Real height(const Rational& place) const {
    const Rational r = radius(place);
    const Reals c = transformed(profiles_, [&r](const RadialProfile& profile) { return profile.value(r); });
    return circle_ ? circle_->largest(c, bits_ + 2) : vector_norm(c, NormKind::l1);
  }

  [[nodiscard]] std::vector<double> on_grid(const RadialProfile& profile) {
    if (!graded_) return profile.on_grid(cells_, octaves_);
    std::vector<double> values;
    for (std::size_t i = 0; i <= cells_; ++i) {
      const Real value = profile.value(radius(Rational(i) / cells_));
      graded_error_ = max(graded_error_, value.radius() * std::ssize(profiles_));
      values.push_back(ldexp(value, -octaves_).to_double());
    }
    return values;
  }

  [[nodiscard]] std::vector<double> rough_heights() {
    const auto columns =
        transformed(profiles_, [this](const RadialProfile& profile) { return on_grid(profile); });
    std::vector<double> heights(cells_ + 1);
    for (const std::vector<double>& column : columns) {
      for (std::size_t i = 0; i <= cells_; ++i) heights[i] += std::abs(column[i]);
    }
    if (!circle_) return heights;
    // That sum bounds the circle's maximum, which is dearer.
    std::vector<std::size_t> order(heights.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, std::greater(), [&heights](std::size_t i) { return heights[i]; });
    double best = 0;
    for (const std::size_t i : order) {
      heights[i] =
          heights[i] < sampled_share * sampled_share * best
              ? 0
              : circle_->roughly(transformed(columns, [i](const auto& column) { return column[i]; }));
      best = std::max(best, heights[i]);
    }
    return heights;
  }

  [[nodiscard]] std::set<Rational> places() {
    const std::vector<double> rough = rough_heights();
    const double best = std::ranges::max(rough);
    std::vector<std::pair<double, std::size_t>> rivals;
    for (std::size_t i = 0; i <= cells_; ++i) {
      const double before = rough[i == 0 ? 1 : i - 1];
      const double after = rough[i == cells_ ? i - 1 : i + 1];
      const double top = rough[i] >= std::max(before, after) ? estimated_top(before, rough[i], after) : 0;
      const bool at_end = (i == 0 || i == cells_) && top > sampled_share * best;
      if (top >= rival_share * best || at_end || (precise_ && rough[i] >= flat_share * best))
        rivals.emplace_back(std::max(top, rough[i]), i);
    }
    std::ranges::stable_sort(rivals, std::greater());
    if (!precise_) rivals.resize(std::min(rivals.size(), most_rough_peaks));
    std::set<Rational> chosen;
    const long reach = precise_ ? 2 : 1;  // the grid in double may be off by a cell
    for (const auto& [top, i] : rivals) {
      const auto middle = static_cast<long>(i);
      for (long j = std::max(middle - reach, 0L); j <= std::min(middle + reach, static_cast<long>(cells_));
           ++j)
        chosen.insert(Rational(j) / cells_);
      for (long probe = 1; (i == 0 || i == cells_) && probe <= (precise_ ? bits_ / 6 : end_probes); ++probe)
        chosen.insert(abs(Rational(middle) - power_of_two(-3 * probe)) / cells_);
    }
    return chosen;
  }

  bool precise_;
  long bits_;
  std::vector<RadialProfile> profiles_;
  std::optional<AngularMaximum> circle_;
  long octaves_ = 0;
  Real rough_error_;
  bool graded_ = false;  ///< whether the grid has precise values, on places that crowd at the boundary
  Real graded_error_;
  std::size_t cells_ = 0;
};

/// Between the largest value that was met and a bound on cells.
Real largest_of_formula(const Expr& formula, const Region& region) {
  Real largest;
  for (const Piece& piece : pieces_of(region.local_form(formula), region.box())) {
    Enclosure f(piece.formula);
    const Bound bound = supremum(
        spans_of(f, piece.box),
        [&f](const std::vector<Real>& x) {
          return Rectangle{f.range({x[0], x[1], x[2]}), 0};
        },
        [](const Bound& now) { return now.upper - now.seen < formula_gap_bits; }, formula_budget);
    if (bound.upper == -HUGE_VAL) continue;
    if (!(bound.upper < HUGE_VAL))
      throw Undetermined("this formula has no bound that could be found, so its max_norm may be infinite");
    const auto power = [](double octaves) {
      return octaves == -HUGE_VAL ? Real(0) : exp(Real(octaves) * log(Real(2)));
    };
    largest =
        max(largest, spanning(power(bound.seen - formula_gap_bits), power(bound.upper + formula_gap_bits)));
  }
  return largest;
}

}  // namespace

Real ChannelModel::max_norm(Space space, const Vector& x, long bits) const {
  const bool edges = region(Space::bulk, 0).shape == Region::edge;
  if (space == Space::surface && edges)
    return vector_norm(transformed(x.as<Surface>(), [](const auto& entry) { return entry.second; }),
                       NormKind::linf);
  lower_trust(Trust::approximated, "the largest value of a function is found from samples");
  const Formulas& formulas = space == Space::bulk ? x.as<Bulk>().formulas : x.as<Surface>().formulas;
  std::map<std::size_t, std::map<long, RadialSeries>> by_region;
  if (space == Space::bulk) {
    for (const auto& [id, series] : x.as<Bulk>()) by_region[edges ? id / 2 : 0].emplace(id, series);
  }
  Real largest;
  for (const auto& [index, formula] : formulas) {
    if (space == Space::bulk ? by_region.contains(index) : !x.as<Surface>().empty())
      throw TooLarge(
          "max_norm takes a formula with a kink, a jump or a pole only by itself, and not in a sum with a "
          "series");
    largest = max(largest, largest_of_formula(formula, region(space, index)));
  }
  for (const auto& entry : by_region) largest = max(largest, RadialMaximum(entry.second, edges, bits).run());
  if (space == Space::bulk || !formulas.empty()) return largest;
  const auto& y = x.as<Surface>();
  if (y.singular) throw InputError("B of a formula with a kink or a jump has no maximum");
  return AngularMaximum(transformed(y, [](const auto& entry) { return entry.first; }))
      .largest(transformed(y, [](const auto& entry) { return entry.second; }), bits);
}

}  // namespace windermere
