#include "core/formulas/pieces.hpp"

#include "core/formulas/bounds.hpp"
#include "core/language/calculus.hpp"
#include "core/support/context.hpp"

namespace windermere {
namespace {

constexpr long most_cells = 200'000;  // limits the time where roots accumulate, as those of sin(1/r) do
constexpr long sign_budget = 400;     // evaluations; without a proof by then, the formula may have a zero
constexpr long merging_steps = 16;    // roots within so many of the finest steps count as one

class RootFinder {
 public:
  RootFinder(const Expr& formula, Axis axis, const Span& span)
      : f_(formula),
        slope_(derivative(formula, axis_names.at(axis))),
        axis_(axis),
        finest_(ldexp(max(abs(span.lower), abs(span.upper)), -finest_bits())) {}

  std::vector<Real> inside(const Span& span) {
    search(span);
    std::vector<Real> result;
    const auto apart = [this](const Real& a, const Real& b) {
      return (b - a - merging_steps * finest_).is_positive();
    };
    for (const Real& root : found_) {
      if (apart(result.empty() ? span.lower : result.back(), root) && apart(root, span.upper))
        result.push_back(root);
    }
    return result;
  }

 private:
  [[nodiscard]] Balls at(const Real& x) const {
    Balls cell;
    cell.at(axis_) = x;
    return cell;
  }

  void search(const Span& span) {
    if (++cells_ > most_cells)
      throw TooLarge(f_.formula()->place.describe("the kinks of this formula are too many to locate"));
    const Real ball = span.ball();
    const Real range = f_.range(at(ball));
    if (!range.contains_zero() || range.is_zero()) return;
    if ((span.width() - finest_).is_negative()) return found_.push_back(span.middle());
    const Real middle = f_.value(at(span.middle()));
    const Real slope = slope_.range(at(ball));
    if (range.is_finite() && slope.is_finite()) {
      const Real change = slope * (ball - span.middle());
      if (!(middle + change).contains_zero()) return;
      if (!slope.contains_zero()) return single_root(span, slope.is_positive());
      if (middle.contains_zero() && change.log2_magnitude() <= middle.log2_magnitude()) return;  // flat zero
    }
    search(span.half(false));
    search(span.half(true));
  }

  /// Newton's method, with bisection whenever it leaves the span or is slow.
  void single_root(Span span, bool rising) {
    const Real first = f_.range(at(span.lower));
    const Real last = f_.range(at(span.upper));
    if (first.contains_zero()) return found_.push_back(span.lower);
    if (last.contains_zero()) return found_.push_back(span.upper);
    if (first.is_positive() == last.is_positive()) return;
    Real x = span.middle();
    Real previous = span.width();
    for (long turn = 0; turn < 2 * working_bits(); ++turn) {
      const Real value = f_.range(at(x));
      if (value.contains_zero()) break;
      (value.is_positive() == rising ? span.upper : span.lower) = x;
      Real next = (x - value / slope_.range(at(x))).midpoint();
      if (next.identical(x)) break;
      const bool good = (next - span.lower).is_positive() && (span.upper - next).is_positive() &&
                        (2 * abs(next - x) - previous).is_negative();
      if (!good) next = span.middle();
      previous = abs(next - x);
      x = next;
    }
    found_.push_back(x);
  }

  Enclosure f_;
  Enclosure slope_;
  Axis axis_;
  Real finest_;
  long cells_ = 0;
  std::vector<Real> found_;
};

}  // namespace

std::vector<Real> roots(const Expr& formula, Axis axis, const Span& span) {
  return RootFinder(formula, axis, span).inside(span);
}

bool keeps_sign(const Expr& formula, const Box& box) {
  Enclosure inverse(make_number(1) / formula);
  const auto evaluate = [&inverse](const std::vector<Real>& at) {
    return Rectangle{inverse.range({at[0], at[1], at[2]}), 0};
  };
  const auto finite = [](const Bound& bound) { return bound.upper < INFINITY; };
  return finite(supremum({box.begin(), box.end()}, evaluate, finite, sign_budget));
}

}  // namespace windermere
