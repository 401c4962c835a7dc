#include "spectral/formulas/rings.hpp"

#include <algorithm>
#include <complex>
#include <numbers>

#include "core/formulas/rewriting.hpp"
#include "core/numbers/arb.hpp"
#include "core/support/context.hpp"

namespace windermere {
namespace {

constexpr long summing_guard_bits = 48;  // the recurrence for mode m loses m², and m is below 2^17
constexpr long angle_budget = 300;  // evaluations for one bound; fewer leave it looser, at the cost of nodes
constexpr std::size_t most_radial_panels = 20'000;  // past these, the piece is treated as one with a curve

/// Adds value · cos mθ and value · sin mθ, by c_(m+1) = 2 cos θ c_m − c_(m−1) on midpoints.
void add_waves(Reals& waves, const Real& value, const Real& theta, const ModeRange& modes, long bits) {
  charge(3 * static_cast<double>(modes.count), "the modes of this formula");
  const Real angle = theta * modes.period;
  const Real twice_cosine = ldexp(cos(angle), 1);
  for (const bool sine : {false, true}) {
    Real now = sine ? Real(0) : value;
    Real before = value * (sine ? -sin(angle) : ldexp(twice_cosine, -1));
    for (long m = 0; m < modes.count; ++m) {
      arf_ptr sum = arb_midref(raw(waves[2 * m + (sine ? 1 : 0)]));
      arf_add(sum, sum, arb_midref(raw(now)), bits, ARF_RND_NEAR);
      arf_neg(arb_midref(raw(before)), arb_midref(raw(before)));
      arf_addmul(arb_midref(raw(before)), arb_midref(raw(now)), arb_midref(raw(twice_cosine)), bits,
                 ARF_RND_NEAR);
      std::swap(now, before);
    }
  }
}

void add_constant_arc(Ring& ring, const Real& value, const Span& angles, const ModeRange& modes) {
  ring.square += value * value * angles.width();
  if (modes.count > 0) ring.waves[0] += value * angles.width();
  if (angles.width().identical(Span::circle().width())) return;
  charge(100 * static_cast<double>(modes.count), "the modes of this formula");
  for (long j = 1; j < modes.count; ++j) {
    const long m = j * modes.period;
    ring.waves[2 * j] += value * (sin(angles.upper * m) - sin(angles.lower * m)) / m;
    ring.waves[2 * j + 1] += value * (cos(angles.lower * m) - cos(angles.upper * m)) / m;
  }
}

}  // namespace

std::function<double(const Span&, double)> polynomial_growth(const Span& span, long degree) {
  if (degree < 0) return nullptr;
  return [span, degree](const Span& panel, double rho) {
    const double half = (panel.width() / span.width()).to_double();
    const double centre = std::abs((2 * (panel.middle() - span.middle()) / span.width()).to_double());
    const std::complex<double> corner(centre + half * (rho + 1 / rho) / 2, half * (rho - 1 / rho) / 2);
    return static_cast<double>(degree) *
           std::min(std::log2(rho), std::acosh(corner).real() / std::numbers::ln2);
  };
}

void add_arc(Ring& ring, Enclosure& f, const Span& angles, const ModeRange& modes, const Accuracy& accuracy) {
  ring.waves.resize(static_cast<std::size_t>(2 * modes.count));
  if (!f.uses(angular)) return add_constant_arc(ring, f.value({ring.r, 0, 0}), angles, modes);
  LineTask task{angles, bounds_along(f, angular, {ring.r, 0, 0}), accuracy.bits, accuracy.log2_floor};
  if (modes.count > 0) {
    task.test_growth = [highest = static_cast<double>(modes.highest())](const Span& panel, double rho) {
      return highest * panel.width().to_double() * (rho - 1 / rho) / (4 * std::numbers::ln2);
    };
  }
  const long bits = std::lround(accuracy.bits) + summing_guard_bits;
  Real rounding;
  const QuadratureError error = LineRule(task).integrate([&](const Real& theta, const Real& weight) {
    const Real value = f.value({ring.r, theta, 0});
    const Real weighted = weight * value;
    if (modes.count > 0) add_waves(ring.waves, weighted, theta, modes, bits);
    rounding += weighted.radius();
    Real share = weighted * value;
    ring.square += share;
    return share;
  });
  ring.error += error;
  ring.error.linear += rounding;
}

Ring ring_of(const Expr& formula, const Real& r, const Span& angles, const ModeRange& modes,
             const Accuracy& accuracy) {
  Ring ring{.r = r};
  for (const Piece& arc : pieces_of(substituted(formula, "r", r), {Span{r, r}, angles, Span()})) {
    Enclosure f(arc.formula);
    add_arc(ring, f, arc.box[angular], modes, accuracy);
  }
  return ring;
}

std::optional<LineRule> radial_rule(Enclosure& f, const Piece& piece, const Accuracy& accuracy,
                                    std::function<double(const Span&, double)> test_growth) {
  if (!piece.curves.empty()) return std::nullopt;
  LineTask task{piece.box[radial],   bounds_along(f, radial, {}), accuracy.bits,
                accuracy.log2_floor, std::move(test_growth),      true};
  if (!f.uses(angular)) return LineRule(task);
  task.most_panels = most_radial_panels;
  task.bound = [&f, angles = piece.box[angular], bits = accuracy.bits,
                level = std::make_shared<double>(-INFINITY)](const Rectangle& z) {
    // A bound costs an eighth of a node for each bit that it is too high.
    const auto enough = [&](const Bound& so_far) {
      constexpr double slack_bits = 8;
      return so_far.upper <= std::max(so_far.seen, *level) + slack_bits ||
             (!z.im.is_zero() && so_far.seen > *level + 2 * bits);
    };
    Bound bound = supremum(
        {angles},
        [&](const Reals& at) {
          return f.continued({0, at[0], 0}, radial, z);
        },
        enough, angle_budget);
    if (!z.im.is_zero()) return bound;
    const Real r = z.re.midpoint();
    bound.seen = real_supremum(f, {Span{r, r}, angles, Span()}, angle_budget).seen;
    *level = std::max(*level, bound.seen);
    return bound;
  };
  // Not analytic even on a tiny rectangle at a generic radius.
  const Rectangle tiny{piece.box[radial].at(Real(0.5713)),
                       widened(0, ldexp(piece.box[radial].width(), -finest_bits()))};
  if (task.bound(tiny).upper == INFINITY) return std::nullopt;
  LineRule rule(task);
  return rule.is_complete() ? std::optional(std::move(rule)) : std::nullopt;
}

}  // namespace windermere
