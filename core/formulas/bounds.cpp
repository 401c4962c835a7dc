#include "core/formulas/bounds.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <queue>

#include "core/formulas/ball_rules.hpp"
#include "core/support/context.hpp"
#include "core/support/transformed.hpp"

namespace windermere {
namespace {

constexpr long search_budget = 6000;   // evaluations; fewer leave a looser bound, and so a finer grid
constexpr double narrowest = 0x1p-24;  // a degree of millions, past every limit
constexpr double widest = 32;          // where each degree gains 46 bits
constexpr double slack_bits = 2;       // a bound so near to a value is not worth improving
constexpr double slack_share = 0.1;    // nor one within this share of the growth
constexpr double useless_bits = 4000;  // more than the most digits
constexpr int deepest_cell = 40;       // bisections of one span, after which a cell counts as singular
/// A removable singularity at a point is bounded by the values around it, at this share of the span.
constexpr double around_removable = 1.0 / 64;
constexpr double off_middle = 0.53125;  // of a span, since symmetric formulas have their zeros at the middle

struct Candidate {
  std::vector<Span> spans;
  std::vector<int> depths;
  double upper = INFINITY;
  int depth = 0;

  /// Among unbounded cells the smallest comes first, so that a singularity is soon found.
  bool operator<(const Candidate& other) const {
    return std::pair(upper, depth) < std::pair(other.upper, other.depth);
  }
};

using Evaluate = std::function<Rectangle(const std::vector<Real>&)>;
using Enough = std::function<bool(const Bound&)>;

Candidate bounded(Candidate cell, const Evaluate& evaluate) {
  cell.upper = std::min(cell.upper, log2_upper(evaluate(transformed(cell.spans, &Span::ball))));
  return cell;
}

Candidate half_of(Candidate cell, std::size_t axis, bool second) {
  cell.spans[axis] = cell.spans[axis].half(second);
  ++cell.depths[axis];
  ++cell.depth;
  return cell;
}

/// The halves along the axis that gives them the least bounds, unless another axis is far behind. None if the
/// cell cannot be bisected.
std::vector<Candidate> best_halves(const Candidate& cell, double seen, const Evaluate& evaluate,
                                   const Enough& enough, long& budget) {
  constexpr int most_lead = 16;         // of an axis over the mean depth, times the number of axes
  constexpr double least_gain = 0.125;  // of the gap between the bound and the values
  constexpr double most_credit = 64;    // bits, for a half that lies far below the other
  const double gap = cell.upper - seen;
  std::vector<Candidate> best;
  std::tuple<bool, double, double, int> least;
  for (std::size_t axis = 0; axis < cell.spans.size(); ++axis) {
    if (cell.spans[axis].width().is_zero() || cell.depths[axis] >= deepest_cell) continue;
    std::vector<Candidate> halves{bounded(half_of(cell, axis, false), evaluate),
                                  bounded(half_of(cell, axis, true), evaluate)};
    budget -= 2;
    const auto [lower, higher] = std::minmax(halves[0].upper, halves[1].upper);
    const bool ahead = cell.depths[axis] * static_cast<int>(cell.spans.size()) > cell.depth + most_lead;
    const bool stalls =
        higher == cell.upper || (std::isfinite(gap) && cell.upper - higher < least_gain * gap);
    // A bisection that settles one half leaves no more cells than before, however deep it goes.
    const bool narrows = enough({lower, seen});
    const std::tuple rank(ahead && stalls && !narrows, higher + std::max(lower, higher - most_credit), lower,
                          cell.depths[axis]);
    if (!best.empty() && !(rank < least)) continue;
    least = rank;
    best = std::move(halves);
  }
  return best;
}

/// `continued` gets r, θ, t and an imaginary part from 0 to σ. The lower half is the mirror image.
Bandwidth growth(Enclosure& f, const Box& box, std::vector<Span> spans, const Evaluate& continued) {
  const Bound real = real_supremum(f, box, search_budget);
  if (real.upper == -INFINITY) return {{{INFINITY, 0}}};
  if (real.upper == INFINITY) return {};
  // Of a formula that cancels, only the rounding can be resolved.
  const double scale = std::isinf(real.seen) ? real.upper - bounding_bits : real.seen;
  const auto enough = [scale](const Bound& bound) {
    const double seen = std::max(bound.seen, scale);
    return bound.upper <= seen + slack_bits + slack_share * (seen - scale) || seen > scale + useless_bits;
  };
  spans.emplace_back();
  const auto bits_at = [&](double width) {
    spans.back() = {0, Real(width)};
    const auto finite = [](const Bound& bound) { return bound.upper < INFINITY; };
    if (!finite(supremum(spans, continued, finite, search_budget))) return static_cast<double>(INFINITY);
    spans.back().lower = Real(width);  // where it is analytic, it is largest on the boundary
    return std::max(supremum(spans, continued, enough, search_budget).upper - scale, 0.0);
  };
  // Down to a width with little growth, and from there up in short steps.
  const double least = bits_at(narrowest);
  if (least > useless_bits) return {};
  double width = 1;
  while (bits_at(width) > least * (1 + slack_share) + 4 * slack_bits && width > narrowest) width /= 4;
  Bandwidth result;
  for (; width <= widest; width *= std::numbers::sqrt2) {
    const double bits = bits_at(width);
    if (bits > useless_bits) break;
    result.points.push_back({width, bits});
  }
  return result;
}

}  // namespace

std::vector<Span> spans_of(const Enclosure& f, const Box& box) {
  return transformed(all_axes, [&](Axis axis) {
    return f.uses(axis) ? box.at(axis) : Span{box.at(axis).lower, box.at(axis).lower};
  });
}

Bound supremum(const std::vector<Span>& spans, const Evaluate& evaluate, const Enough& enough, long budget) {
  std::priority_queue<Candidate> cells;
  cells.push(bounded({spans, std::vector<int>(spans.size())}, evaluate));
  --budget;
  for (Bound bound;;) {
    const Candidate top = cells.top();
    cells.pop();
    const auto inside = transformed(top.spans, [](const Span& span) { return span.at(Real(off_middle)); });
    bound = {top.upper, std::max(bound.seen, log2_lower(evaluate(inside)))};
    if (enough(bound) || --budget <= 0) return bound;
    std::vector<Candidate> halves = best_halves(top, bound.seen, evaluate, enough, budget);
    if (halves.empty()) return bound;
    for (Candidate& half : halves) cells.push(std::move(half));
  }
}

std::function<Bound(const Rectangle&)> bounds_along(Enclosure& f, Axis axis, const Balls& point) {
  return [&f, axis, point](const Rectangle& z) {
    Bound bound{log2_upper(f.continued(point, axis, z))};
    if (!z.im.is_zero()) return bound;
    Balls inside = point;
    inside.at(axis) = (z.re.midpoint() + ldexp(z.re.radius(), -4)).midpoint();
    bound.seen = log2_lower({f.value(inside), 0});
    return bound;
  };
}

Bound real_supremum(Enclosure& f, const Box& box, long budget) {
  return supremum(
      spans_of(f, box),
      [&f](const std::vector<Real>& at) {
        return Rectangle{f.range({at[0], at[1], at[2]}), 0};
      },
      [](const Bound& bound) { return bound.upper <= bound.seen + slack_bits / 2; }, budget);
}

double Bandwidth::degree(double bits) const {
  double least = INFINITY;
  for (const Point& point : points)
    least = std::min(least, (point.bits + bits) * std::numbers::ln2 / point.width);
  return least;
}

Bandwidth growth_on_strips(Enclosure& f, const Box& box, Axis axis, const Real& unit) {
  if (!f.uses(axis)) return {{{INFINITY, 0}}};
  const PrecisionScope precision(bounding_bits);
  return growth(f, box, spans_of(f, box), [&](const std::vector<Real>& at) {
    return f.continued({at[0], at[1], at[2]}, axis, {at[axis], unit * at[3]});
  });
}

Bandwidth growth_on_ellipses(Enclosure& f, const Box& box, const Span& span) {
  if (!f.uses(radial)) return {{{INFINITY, 0}}};
  const PrecisionScope precision(bounding_bits);
  const Real anywhere = box[angular].at(Real(off_middle));
  const bool removable = !f.range({0, anywhere, box[temporal].upper}).is_finite();
  const Real skipped = span.width() * Real(around_removable);
  std::vector<Span> spans = spans_of(f, box);
  spans[radial] = {0, Real::pi().upper()};
  Box outer = box;
  if (removable) outer[radial].lower = skipped.midpoint();
  return growth(f, outer, spans, [&](const std::vector<Real>& at) {
    Rectangle z = cosine_map(ldexp(span.width(), -1), {at[0], at[3]});
    z.re += span.middle();
    if (removable && (abs(z.re) + abs(z.im) - skipped).is_negative()) return Rectangle();
    return f.continued({0, at[1], at[2]}, radial, z);
  });
}

}  // namespace windermere
