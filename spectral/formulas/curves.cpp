#include "spectral/formulas/jumps.hpp"

#include <algorithm>

#include "core/formulas/rewriting.hpp"
#include "core/language/calculus.hpp"
#include "core/support/context.hpp"
#include "core/support/transformed.hpp"

namespace windermere {
namespace {

constexpr int locating_depth = 52;  // bisections that locate a critical radius
constexpr int merging_depth = 10;   // one critical radius may leave 2^this spans, which count as one
constexpr std::size_t most_critical_spans = 1024;  // more, and the two formulas vanish together on a curve
constexpr long ring_test_budget = 4000;            // cells; a ring that is not cleared by then is kept
constexpr std::size_t panel_nodes = 12;
constexpr long deepest_panel = 22;  // next to a critical radius that is 2^-44, about where it is known
constexpr std::size_t most_rings = 40'000;  // each is a quadrature of its own, so this limits the time

/// The radii at which two formulas may vanish together. Nothing if they are no single points.
std::optional<Reals> common_zero_radii(Enclosure first, Enclosure second, const Box& box) {
  long budget = 0;
  const std::function<bool(const Real&, const Span&, int)> may_meet = [&](const Real& r, const Span& angles,
                                                                          int depth) {
    const Balls cell{r, angles.ball(), 0};
    if (!first.range(cell).contains_zero() || !second.range(cell).contains_zero()) return false;
    if (depth == 0 || --budget <= 0) return true;
    return may_meet(r, angles.half(false), depth - 1) || may_meet(r, angles.half(true), depth - 1);
  };
  std::vector<Span> spans{box[radial]};
  for (int depth = 1; depth <= locating_depth && !spans.empty(); ++depth) {
    std::vector<Span> kept;
    for (const Span& span : spans) {
      for (const Span& half : {span.half(false), span.half(true)}) {
        budget = ring_test_budget;
        if (may_meet(half.ball(), box[angular], depth + 3)) kept.push_back(half);
      }
    }
    if (kept.size() > most_critical_spans) return std::nullopt;
    spans = std::move(kept);
  }
  return transformed(spans, &Span::middle);
}

void add_panel_ends(const Expr& formula, const Box& box, Reals& radii) {
  constexpr double feature_bits = 24;  // the panels need only show where the formula varies
  constexpr long graded_bits = 20;     // panels nearer to an end only follow a singularity there
  if (!uses_coordinate(formula, "r")) return;
  for (const Piece& piece : pieces_of(formula, box)) {
    Enclosure f(piece.formula);
    const std::optional<LineRule> rule = radial_rule(f, piece, {feature_bits}, nullptr);
    if (!rule) {
      for (const Expr& arg : piece.formula->args) add_panel_ends(arg, piece.box, radii);
      continue;
    }
    const Span& span = piece.box[radial];
    for (const Real& end : rule->panel_ends()) {
      if ((min(end - span.lower, span.upper - end) - ldexp(span.width(), -graded_bits)).is_positive())
        radii.push_back(end);
    }
  }
}

/// A stretch of s in [0, 1], where r = lower + width · s²(3 − 2s) makes the root at a tangent analytic.
struct Panel {
  Span segment;
  Span stretch;
  std::vector<Ring> rings;
  Real square;
  Reals waves;
};

class RingRule {
 public:
  RingRule(const Piece& piece, const ModeRange& modes, Accuracy accuracy, QuadratureError& error)
      : piece_(piece), modes_(modes), accuracy_(accuracy), error_(error) {}

  Panel panel(const Span& segment, const Span& stretch) {
    const auto rule = kept_gauss_rule(panel_nodes);
    Panel result{segment, stretch};
    for (std::size_t i = 0; i < panel_nodes; ++i) {
      const Real s = stretch.at(rule->nodes[i]);
      const Real r = segment.at(s * s * (3 - 2 * s));
      Ring ring = ring_of(piece_.formula, r, piece_.box[angular], modes_, {accuracy_.bits, log2_ring_mass_});
      ring.weight = 6 * s * (1 - s) * segment.width() * stretch.width() * rule->weights[i] * r;
      result.square += ring.weight * ring.square;
      result.waves = added(std::move(result.waves), scaled(ring.weight, ring.waves));
      result.rings.push_back(std::move(ring));
    }
    count_ += panel_nodes;
    mass_ = max(mass_, result.square).midpoint();
    log2_ring_mass_ = std::max(accuracy_.log2_floor, mass_.log2_magnitude()) - 2 * radius().log2_magnitude();
    return result;
  }

  /// `beside` holds the squares of the panels that were split off on the way here.
  void refine(const Panel& whole, Reals beside) {
    const std::array halves{panel(whole.segment, whole.stretch.half(false)),
                            panel(whole.segment, whole.stretch.half(true))};
    const Real square = abs(halves[0].square + halves[1].square - whole.square).midpoint();
    const Real linear =
        largest_magnitude(added(added(halves[0].waves, halves[1].waves), scaled(-1, whole.waves))).midpoint();
    const double log2_mass = std::max(accuracy_.log2_floor, mass_.log2_magnitude());
    const bool agree = square.log2_magnitude() <= log2_mass - accuracy_.bits &&
                       linear.log2_magnitude() <= log2_mass / 2 + radius().log2_magnitude() - accuracy_.bits;
    if (count_ > most_rings)
      throw TooLarge(piece_.formula->place.describe("this formula has too many kinks"));
    if (!agree && beside.size() < deepest_panel) {
      for (std::size_t i = 0; i < 2; ++i) {
        beside.push_back(halves.at(1 - i).square);
        refine(halves.at(i), beside);
        beside.pop_back();
      }
      return;
    }
    constexpr long safety = 4;  // the change by a halving only estimates the error
    error_ += {safety * square, safety * linear};
    if (!agree) {
      const Real rest = rest_by_trend(beside.back(), beside[beside.size() - 2], 1, deepest_panel);
      error_ += {rest, sqrt_nonnegative(rest * whole.stretch.width()) * radius()};
    }
    for (const Panel& half : halves) rings.insert(rings.end(), half.rings.begin(), half.rings.end());
  }

  std::vector<Ring> rings;

 private:
  [[nodiscard]] const Real& radius() const { return piece_.box[radial].upper; }

  const Piece& piece_;
  ModeRange modes_;
  Accuracy accuracy_;
  QuadratureError& error_;
  Real mass_;
  double log2_ring_mass_ = -INFINITY;
  std::size_t count_ = 0;
};

}  // namespace

Reals critical_radii(const Piece& piece) {
  const Span& span = piece.box[radial];
  Reals radii;
  const auto add = [&](const Expr& first, const Expr& second) {
    const std::optional<Reals> found = common_zero_radii(Enclosure(first), Enclosure(second), piece.box);
    if (found) radii.insert(radii.end(), found->begin(), found->end());
    return found.has_value();
  };
  const Expr theta = make_coordinate("theta");
  const Expr sides = (theta - make_constant(Scalar(piece.box[angular].lower))) *
                     (theta - make_constant(Scalar(piece.box[angular].upper)));
  for (std::size_t i = 0; i < piece.curves.size(); ++i) {
    const Expr& curve = piece.curves[i];
    constexpr long even_cuts = 8;  // for a formula that vanishes on an area; its edge is another curve
    if (!add(curve, derivative(curve, "theta"))) {
      for (long j = 1; j < even_cuts; ++j) radii.push_back(span.at(Real(j) / even_cuts));
    }
    add(curve, sides);
    for (std::size_t j = 0; j < i; ++j) add(curve, piece.curves[j]);
  }
  add_panel_ends(piece.formula, piece.box, radii);
  std::ranges::sort(radii, [](const Real& a, const Real& b) { return (a - b).is_negative(); });
  const Real apart = ldexp(span.width(), merging_depth - locating_depth);
  Reals result{span.lower};
  for (const Real& r : radii) {
    if ((min(r - result.back(), span.upper - r) - apart).is_positive()) result.push_back(r);
  }
  result.push_back(span.upper);
  return result;
}

std::vector<Ring> rings_across_curves(const Piece& piece, const Real& radius, const ModeRange& modes,
                                      long degree, const Accuracy& accuracy, QuadratureError& error) {
  constexpr double turn_of_a_panel = 12;  // radians of a test function; its halves are then exact to 2^-50
  RingRule rule(piece, modes, accuracy, error);
  const Reals radii = critical_radii(piece);
  std::vector<Panel> panels;
  for (std::size_t i = 1; i < radii.size(); ++i) {
    const auto phase = [&](std::size_t j) {
      return std::asin(std::min(1.0, (radii[j] / radius).to_double()));
    };
    const auto count = static_cast<long>(1 + 1.5 * static_cast<double>(std::max(degree, 0L)) *
                                                 (phase(i) - phase(i - 1)) / turn_of_a_panel);
    for (long j = 0; j < count; ++j) {
      panels.push_back(rule.panel({radii[i - 1], radii[i]},
                                  {(Real(j) / count).midpoint(), (Real(j + 1) / count).midpoint()}));
    }
  }
  for (const Panel& panel : panels) rule.refine(panel, {});
  return std::move(rule.rings);
}

}  // namespace windermere
