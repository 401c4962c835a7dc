#include "core/formulas/line_rule.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <queue>

#include "core/support/cache.hpp"
#include "core/support/context.hpp"
#include "core/support/transformed.hpp"

namespace windermere {
namespace {

constexpr std::array<double, 3> ellipses{2, 4, 16};  // sums ρ of the half axes, for [−1, 1]
constexpr double rule_constant_bits = 3;  // n nodes miss at most 64/15 M ρ^(−2n)/(1 − ρ^−2)
constexpr long trend_octaves = 4;    // the length of the two stretches whose shares give the trend at a pole
constexpr long end_margin_bits = 8;  // the shortest panel is 2^this times as long as its ends are uncertain
constexpr double least_deep_fall = 0.25;  // in bits, over a doubling of the depth: less is rounding
constexpr double weak_fall = 0.25;  // in bits for each octave: x^−3/8 gains less than five digits in 64
constexpr std::size_t least_nodes = 8;
constexpr std::size_t node_step = 4;  // counts are multiples of this, so that few rules are computed
/// An oscillation in reach ends above this depth, and a peak takes a few panels at each. More than so many
/// come from balls that overestimate beside a double zero, and would double at every other depth.
constexpr long deepest_oscillation = 20;
constexpr long most_deep_panels = 1024;

Real power_of_two(double exponent) {
  return exponent < -1e15 ? Real(0) : ldexp(Real(1), static_cast<long>(std::ceil(exponent)));
}

}  // namespace

std::shared_ptr<const Quadrature> kept_gauss_rule(std::size_t nodes) {
  static Cache<std::pair<std::size_t, long>, Quadrature> rules(256);
  return rules.get({nodes, working_bits()}, [nodes] { return gauss_legendre(nodes); });
}

Real rest_by_trend(const Real& nearer, const Real& further, long octaves, long depth) {
  constexpr double level = 1e-9;  // the rules on the two stretches are accurate to that
  constexpr double decisive = 4;  // ∫ dx/(x |log x|^p) has the ratio 1 − p octaves/depth, and needs p > 1
  constexpr double log_power = 8;  // ∫ x^ε |log x|^p dx/x is finite, with a ratio up to e^(p octaves/depth)
  if (nearer.contains_zero()) return abs(nearer).upper();
  const double ratio = (nearer / further).to_double();
  const double stretch = static_cast<double>(octaves) / static_cast<double>(depth);
  if (ratio < 1 - decisive * stretch) return (nearer * Real(decisive * ratio / (1 - ratio))).upper();
  throw NotSquareIntegrable(std::abs(ratio - 1) <= level || ratio > std::exp(log_power * stretch));
}

LineRule::LineRule(LineTask task) : task_(std::move(task)), log2_mass_(task_.log2_floor) {
  // The largest first: until the peaks are found, nothing is known to be negligible.
  std::priority_queue<Panel> open;
  open.push(examined(task_.span, 0));
  const double finest = max(abs(task_.span.lower), abs(task_.span.upper)).log2_magnitude() -
                        static_cast<double>(finest_bits() - end_margin_bits);
  std::map<long, long> halved;  // by depth
  bool too_many_deep = false;
  while (!open.empty()) {
    Panel panel = open.top();
    open.pop();
    const bool settled =
        is_negligible(panel) || nodes(panel) > 0 || panel.span.width().log2_magnitude() < finest;
    complete_ = complete_ && (settled || panels_.size() + open.size() < task_.most_panels);
    const bool one_too_many =
        !settled && panel.depth > deepest_oscillation && ++halved[panel.depth] > most_deep_panels;
    too_many_deep = too_many_deep || one_too_many;
    if (settled || one_too_many || !complete_) {
      panels_.push_back(std::move(panel));
      continue;
    }
    for (const bool second : {false, true}) open.push(examined(panel.span.half(second), panel.depth + 1));
  }
  complete_ = complete_ && !too_many_deep;
}

double LineRule::log2_measure(const Span& span) const {
  return span.width().log2_magnitude() + (task_.polar ? span.upper.log2_magnitude() : 0);
}

LineRule::Panel LineRule::examined(Span span, long depth) {
  const Bound real = task_.bound({span.ball(), 0});
  Panel panel{std::move(span), depth, real.upper};
  const double measure = log2_measure(panel.span);
  log2_mass_ = std::max(log2_mass_, 2 * real.seen + measure);
  panel.priority = 2 * real.upper + measure;
  panel.off_axis.fill(INFINITY);
  if (is_negligible(panel) || real.upper == INFINITY) return panel;
  for (std::size_t i = 0; i < ellipses.size(); ++i) {
    const double rho = ellipses.at(i);
    const Rectangle around{widened(panel.span.middle(), panel.span.width() * Real((rho + 1 / rho) / 4)),
                           widened(0, panel.span.width() * Real((rho - 1 / rho) / 4))};
    panel.off_axis.at(i) = task_.bound(around).upper;
    if (panel.off_axis.at(i) > real.upper + 4 * task_.bits) break;  // a wider one is worse still
  }
  return panel;
}

bool LineRule::is_negligible(const Panel& panel) const {
  // By Cauchy and Schwarz, this holds for the other integrals too.
  const double share = log2_measure(panel.span) - log2_measure(task_.span);
  const double square = 2 * panel.on_axis + log2_measure(panel.span);
  return panel.on_axis == -INFINITY ||
         square + (task_.test_growth ? share + 2 * task_.bits : task_.bits) <= log2_mass_;
}

std::size_t LineRule::nodes(const Panel& panel) const {
  const double measure = log2_measure(panel.span) + rule_constant_bits;
  double least = INFINITY;
  for (std::size_t i = 0; i < ellipses.size(); ++i) {
    const double rho = ellipses.at(i);
    const double size = panel.off_axis.at(i);
    const double weight = measure + (task_.polar ? std::log2(rho) : 0) + task_.bits;
    const double per_node = 2 * std::log2(rho);
    double count = (2 * size + weight - log2_mass_) / per_node;
    if (!(count <= task_.bits / 3 + 4)) continue;  // two halves take fewer
    if (task_.test_growth) {
      const double unit = (log2_mass_ + log2_measure(task_.span)) / 2;
      count = std::max(count, (size + task_.test_growth(panel.span, rho) + weight - unit) / per_node);
    }
    least = std::min(least, count);
  }
  constexpr double spare_nodes = 96;  // for the test functions; a panel that needs more is halved
  if (!(least <= task_.bits + spare_nodes)) return 0;
  return std::max(least_nodes,
                  static_cast<std::size_t>(std::ceil(std::max(least, 0.0) / node_step)) * node_step);
}

std::vector<Real> LineRule::panel_ends() const {
  return transformed(panels_, [](const Panel& panel) { return panel.span.upper; });
}

// Next to 0, a formula can be followed far beyond the panels, to where a weak pole takes over.
double LineRule::log2_rise_towards_zero() const {
  constexpr long deep = 1L << 30;
  const auto share = [this](long depth) {
    const Real x = ldexp(task_.span.upper, -depth);
    return 2 * task_.bound({x, 0}).seen + log2_measure({0, x});
  };
  const double nearer = share(2 * deep);
  return std::isfinite(nearer) ? nearer - share(deep) : NAN;
}

bool LineRule::is_bounded_at(const Real& x) const {
  try {
    return task_.bound({x, 0}).upper < INFINITY;
  } catch (const OutsideDomain&) {
    return false;
  }
}

QuadratureError LineRule::rest_at_pole(const Panel& gap, const Shares& shares) const {
  // Overestimates leave a few unbounded panels beside the one at the end.
  const bool at_lower = (gap.span.lower - task_.span.middle()).is_negative();
  const Real& pole = at_lower ? task_.span.lower : task_.span.upper;
  const auto octave = [&](const Panel& panel) {
    return (abs(panel.span.middle() - pole) / gap.span.width()).log2_magnitude();
  };
  if (!complete_ || octave(gap) > trend_octaves) throw NotSquareIntegrable(false);
  const double deep_rise = gap.span.lower.is_zero() ? log2_rise_towards_zero() : NAN;
  if (deep_rise >= -least_deep_fall) throw NotSquareIntegrable(true);
  const bool falls_at_last = !std::isnan(deep_rise);
  std::array<Real, 2> stretches;
  for (const auto& [panel, share] : shares) {
    const double stretch = std::floor(octave(*panel) / trend_octaves) - 1;
    if (stretch == 0 || stretch == 1) stretches.at(static_cast<std::size_t>(stretch)) += share;
  }
  try {
    const Real rest = rest_by_trend(stretches[0], stretches[1], trend_octaves, gap.depth);
    return {rest, sqrt_nonnegative(rest * power_of_two(log2_measure(gap.span))),
            rest.log2_magnitude() > log2_mass_ - weak_fall * static_cast<double>(gap.depth)};
  } catch (NotSquareIntegrable& failure) {
    failure.certain = failure.certain && !falls_at_last;
    failure.may_level_off = is_bounded_at(pole);
    failure.may_be_weak = !failure.certain;
    throw;
  }
}

QuadratureError LineRule::integrate(const std::function<Real(const Real&, const Real&)>& visit) const {
  QuadratureError error;
  Shares shares;
  std::vector<const Panel*> unbounded;
  for (const Panel& panel : panels_) {
    const std::size_t count = is_negligible(panel) ? 0 : nodes(panel);
    const double measure = log2_measure(panel.span);
    if (count == 0 && panel.on_axis == INFINITY) {
      unbounded.push_back(&panel);
    } else if (count == 0) {
      error.square += power_of_two(2 * panel.on_axis + measure);
      error.linear += power_of_two(panel.on_axis + measure);
    } else {
      const auto rule = kept_gauss_rule(count);
      const Real width = panel.span.width();
      Real share;
      for (std::size_t i = 0; i < count; ++i) {
        const Real x = panel.span.at(rule->nodes[i]);
        share += visit(x, (task_.polar ? x * width : width) * rule->weights[i]);
      }
      shares.emplace_back(&panel, std::move(share));
      error.square += power_of_two(log2_mass_ - task_.bits);
      error.linear += power_of_two((log2_mass_ + log2_measure(task_.span)) / 2 - task_.bits);
    }
  }
  for (const Panel* gap : unbounded) error += rest_at_pole(*gap, shares);
  return error;
}

}  // namespace windermere
