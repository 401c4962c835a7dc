#pragma once

// Gauss rules on panels whose sizes and orders come from bounds in the complex plane.

#include <cmath>
#include <functional>

#include "core/formulas/bounds.hpp"
#include "core/numbers/quadrature.hpp"

namespace windermere {

/// The square of a formula has no finite integral, or none that could be shown.
class NotSquareIntegrable : public std::runtime_error {
 public:
  explicit NotSquareIntegrable(bool is_certain)
      : std::runtime_error("not square integrable"), certain(is_certain) {}
  bool certain;
  /// The formula has a value at the point that it rises to, so finer panels may show that it levels off.
  bool may_level_off = false;
  /// The shares are nearly level, so finer panels may show that they fall.
  bool may_be_weak = false;
};

/// The integrals of f², and of f times test functions of size at most 1, along a span.
struct LineTask {
  Span span;
  /// Of |f| on a rectangle, or without an imaginary part on a ball.
  std::function<Bound(const Rectangle&)> bound;
  double bits = 0;                ///< of relative accuracy
  double log2_floor = -INFINITY;  ///< a square integral beside which this one need not be more accurate
  /// log2 of the test functions on the ellipse of parameter ρ around a panel. Null without any.
  std::function<double(const Span& panel, double rho)> test_growth;
  bool polar = false;                 ///< the measure is r dr
  std::size_t most_panels = 400'000;  ///< bounds time and memory; past it the rule is not complete
};

/// What a rule misses of the two kinds of integral.
struct QuadratureError {
  Real square;
  Real linear;
  /// The rest beside a pole falls so slowly with the depth that it decides the digits.
  bool weak_pole = false;

  void operator+=(const QuadratureError& other) {
    square += other.square;
    linear += other.linear;
    weak_pole = weak_pole || other.weak_pole;
  }
};

class LineRule {
 public:
  explicit LineRule(LineTask task);

  /// Whether every panel but those at the ends was resolved within `most_panels`.
  [[nodiscard]] bool is_complete() const { return complete_; }
  /// log2 of about the integral of f².
  [[nodiscard]] double log2_mass() const { return log2_mass_; }
  [[nodiscard]] std::vector<Real> panel_ends() const;

  /// `visit(x, weight)` returns the node's share of the integral of f². Throws `NotSquareIntegrable`.
  QuadratureError integrate(const std::function<Real(const Real&, const Real&)>& visit) const;

 private:
  struct Panel {
    Span span;
    long depth = 0;
    double on_axis = 0;                ///< log2 sup |f|
    std::array<double, 3> off_axis{};  ///< the same on each ellipse
    double priority = 0;

    bool operator<(const Panel& other) const {
      return std::pair(priority, depth) < std::pair(other.priority, other.depth);
    }
  };

  /// The panels that have nodes, with their shares of the integral of f².
  using Shares = std::vector<std::pair<const Panel*, Real>>;

  Panel examined(Span span, long depth);
  [[nodiscard]] double log2_measure(const Span& span) const;
  [[nodiscard]] bool is_negligible(const Panel& panel) const;
  /// 0 if the panel is too long for any rule.
  [[nodiscard]] std::size_t nodes(const Panel& panel) const;
  /// Of the share of an octave, far beyond the panels. NaN where the formula has no value there.
  [[nodiscard]] double log2_rise_towards_zero() const;
  [[nodiscard]] bool is_bounded_at(const Real& x) const;
  /// What lies in a panel on which f has no bound, from the trend of the shares beside it.
  [[nodiscard]] QuadratureError rest_at_pole(const Panel& gap, const Shares& shares) const;

  LineTask task_;
  double log2_mass_;
  bool complete_ = true;
  std::vector<Panel> panels_;
};

/// The rest of a square integral next to a singular point, from the integrals over two stretches that
/// approach it, the nearer 2^-octaves as long. `depth` is log2 of the span over their distance.
Real rest_by_trend(const Real& nearer, const Real& further, long octaves, long depth);

/// The Gauss rule on [0, 1], kept for the next call.
std::shared_ptr<const Quadrature> kept_gauss_rule(std::size_t nodes);

}  // namespace windermere
