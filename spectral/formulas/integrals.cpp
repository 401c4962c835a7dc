#include "spectral/formulas/integrals.hpp"

#include <algorithm>
#include <numeric>

#include "core/formulas/rewriting.hpp"
#include "core/language/calculus.hpp"
#include "core/support/context.hpp"
#include "core/support/parallel.hpp"
#include "spectral/formulas/jumps.hpp"
#include "spectral/series/polynomials.hpp"

namespace windermere {
namespace {

constexpr long quadrature_guard_bits = 32;
// With a kink along a curve, integrals have about so many bits at the first resolution, and gain these.
constexpr double curved_bits = 36;
constexpr double bits_per_resolution = 2;
constexpr long deepest_bits = 512;  // to which places are told apart where a formula needs it: about 10^−150

using Wanted = std::map<long, std::size_t>;

/// The size of the operands shows in the rounding of a value. Far below it, a formula has cancelled.
double log2_cancelled_mass(const Expr& local, const Region& region, double bits) {
  const Box box = region.box();
  const Real generic = 1 / sqrt(Real(3));
  const Real value = Enclosure(local).range({box[radial].at(generic), box[angular].at(generic), 0});
  if (!value.is_finite()) return -INFINITY;
  const double dimensions = region.shape == Region::disk ? 2 : region.shape == Region::edge ? 1 : 0;
  return 2 * (value.radius().log2_magnitude() + static_cast<double>(working_bits())) - bits +
         dimensions * region.size.log2_magnitude();
}

/// A weak pole takes hundreds of panels, which is too many where each node is a ring.
bool is_on_line(const Expr& local, const Region& region) {
  return region.shape != Region::disk || !uses_coordinate(local, "theta");
}

class Integrator {
 public:
  Integrator(const Region& region, const Wanted& wanted, double bits)
      : region_(region), wanted_(wanted), accuracy_{bits} {
    long period = 0;
    for (const auto& [id, count] : wanted) {
      period = std::gcd(period, id / 2);
      degree_ = std::max(degree_, region.order(id).harmonic_power() + 2 * static_cast<long>(count));
    }
    if (!wanted.empty())
      modes_ = {std::max(period, 1L), period == 0 ? 1 : wanted.rbegin()->first / 2 / period + 1};
  }

  Moments of(const Expr& local) {
    accuracy_.log2_floor = log2_cancelled_mass(local, region_, accuracy_.bits);
    if (region_.shape == Region::circle) {
      rings_.push_back(ring_of(local, region_.size, Span::circle(), modes_, accuracy_));
      rings_.back().weight = 1;
    } else {
      for (const Piece& piece : pieces_of(local, region_.box())) {
        if (is_literal(piece.formula, 0)) continue;
        region_.shape == Region::edge ? along_edge(piece) : across_disk(piece);
      }
    }
    if (error_.weak_pole && finest_bits() < deepest_bits && is_on_line(local, region_)) {
      NotSquareIntegrable too_shallow(false);
      too_shallow.may_be_weak = true;
      throw NotSquareIntegrable(too_shallow);
    }
    Moments result;
    for (const Ring& ring : rings_) {
      result.square += ring.weight * ring.square;
      error_ += {ring.weight * ring.error.square, ring.weight * ring.error.linear};
    }
    result.square.widen(error_.square);
    error_.linear += ldexp(sqrt_nonnegative(result.square * measure()), -std::lround(accuracy_.bits));
    if (region_.shape == Region::circle) result.square *= region_.size;
    const std::vector<std::pair<long, std::size_t>> channels(wanted_.begin(), wanted_.end());
    std::vector<Reals> coefficients(channels.size());
    const PrecisionScope precision(std::lround(accuracy_.bits) + quadrature_guard_bits);
    parallel_for(channels.size(),
                 [&](std::size_t i) { coefficients[i] = channel(channels[i].first, channels[i].second); });
    for (std::size_t i = 0; i < channels.size(); ++i)
      result.coefficients.emplace(channels[i].first, std::move(coefficients[i]));
    return result;
  }

 private:
  /// On an edge, a ring is one point.
  void along_edge(const Piece& piece) {
    Enclosure f(piece.formula);
    const LineRule rule({piece.box[radial], bounds_along(f, radial, {}), accuracy_.bits, accuracy_.log2_floor,
                         polynomial_growth({0, region_.size}, degree_)});
    error_ += rule.integrate([&](const Real& x, const Real& weight) {
      const Real value = f.value({x, 0, 0});
      rings_.push_back({x, weight, value * value, {value}});
      return weight * rings_.back().square;
    });
  }

  void across_disk(const Piece& piece) {
    Enclosure f(piece.formula);
    const std::optional<LineRule> rule =
        radial_rule(f, piece, accuracy_, polynomial_growth({-region_.size, region_.size}, degree_));
    if (!rule) return across_curves(piece);
    const Accuracy around{accuracy_.bits, rule->log2_mass() - 2 * region_.size.log2_magnitude()};
    const QuadratureError error = rule->integrate([&](const Real& r, const Real& weight) {
      rings_.push_back({r, weight});
      add_arc(rings_.back(), f, piece.box[angular], modes_, around);
      return weight * rings_.back().square;
    });
    const Real angle = piece.box[angular].width();
    error_ += {error.square * angle, error.linear * max(angle, 1), error.weak_pole};
  }

  void across_curves(const Piece& piece) {
    lower_trust(Trust::unresolved, "a formula has a kink or a singularity along a curve");
    const double bits = std::min(accuracy_.bits, curved_bits + bits_per_resolution * context().resolution);
    const PrecisionScope precision(locating_bits(std::lround(bits) + quadrature_guard_bits));
    Piece rounded = piece;
    for (Span& span : rounded.box) span = {(span.lower + 0).midpoint(), (span.upper + 0).midpoint()};
    std::vector<Ring> rings =
        rings_across_curves(rounded, region_.size, modes_, degree_, {bits, accuracy_.log2_floor}, error_);
    std::move(rings.begin(), rings.end(), std::back_inserter(rings_));
  }

  /// Of the region, in the measure of the rings.
  [[nodiscard]] Real measure() const {
    if (region_.shape == Region::edge) return region_.size;
    return Real::pi() * (region_.shape == Region::disk ? region_.size * region_.size : 2);
  }

  [[nodiscard]] Reals channel(long id, std::size_t count) const {
    const bool edge = region_.shape == Region::edge;
    const auto wave = static_cast<std::size_t>(edge ? 0 : 2 * (id / 2 / modes_.period) + id % 2);
    const Real factor = Real(edge || id == 0 ? 1 : 2) / (measure() * (region_.shape == Region::disk ? 2 : 1));
    Reals radii;
    Reals weighted;
    for (const Ring& ring : rings_) {
      if (ring.waves[wave].is_zero()) continue;
      radii.push_back(edge ? 2 * ring.r / region_.size - 1 : ring.r / region_.size);
      weighted.push_back(factor * ring.weight * ring.waves[wave]);
    }
    const Order order = region_.order(id);
    const bool circle = region_.shape == Region::circle;
    Reals result =
        circle || radii.empty() ? weighted : orthogonal_coefficients(order, radii, weighted, count);
    result.resize(count);
    for (std::size_t n = 0; n < count; ++n)
      result[n].widen(factor * error_.linear * (circle ? 1 : 4 * static_cast<long>(n) + order.twice + 2));
    return result;
  }

  const Region& region_;
  const Wanted& wanted_;
  Accuracy accuracy_;
  ModeRange modes_;
  long degree_ = -1;
  std::vector<Ring> rings_;
  QuadratureError error_;
};

/// Repeats `compute` with ever finer places, while a formula may be large on a stretch too short for them.
template <class Compute>
auto with_finer_places(const Expr& formula, const Region& region, const Compute& compute) {
  for (long depth = working_bits();; depth *= 2) {
    const PrecisionScope precision(locating_bits(depth));
    const Expr local = region.local_form(formula);
    const bool last = depth >= deepest_bits;
    try {
      if (last || !may_hide_peak(local, region)) return compute(local);
    } catch (const NotSquareIntegrable& failure) {
      const bool on_line = is_on_line(local, region);
      if (last || !(failure.may_level_off || (failure.may_be_weak && on_line))) throw;
      // Where the shares have only just begun to fall, no digit is known.
      if (on_line) depth = std::max(depth, deepest_bits / 2);
    }
  }
}

/// Gives the errors of `compute` their place in the user's formula.
template <class Compute>
auto with_user_errors(const Expr& formula, const Region& region, const std::string& what,
                      const Compute& compute) {
  try {
    return with_finer_places(formula, region, compute);
  } catch (const NotSquareIntegrable& failure) {
    place_of(formula).fail(failure.certain ? "the " + what + " of this formula is infinite"
                                           : "cannot tell whether the " + what +
                                                 " of this formula is finite or infinite");
  } catch (const OutsideAt& error) {
    if (region.shape != Region::edge) throw;
    const Chart chart{{"x"}, region.index + 1, "edge"};
    throw OutsideDomain(error.place,
                        error.bare_cause + ", at " +
                            chart.describe({.x = error.site.r, .piece = static_cast<long>(region.index)}));
  }
}

}  // namespace

Moments moments_of(const Expr& formula, const Region& region, const Wanted& wanted, const std::string& what) {
  const long bits = working_bits();
  return with_user_errors(formula, region, what, [&](const Expr& local) {
    return Integrator(region, wanted, static_cast<double>(bits)).of(local);
  });
}

Real gradient_square(const Expr& formula, const Region& region) {
  const std::string what = "gradient norm";
  const long bits = working_bits();
  return with_user_errors(formula, region, what, [&](const Expr& local) {
    if (has_jump(local, region)) throw NotSquareIntegrable(true);
    std::vector<Expr> components{derivative(local, "r")};
    if (region.shape == Region::disk && uses_coordinate(local, "theta")) {
      // In x and y there is no quotient by r, which the rule would have to approach with ever shorter panels.
      const bool cartesian = !uses_coordinate(formula, "r") && !uses_coordinate(formula, "theta");
      components = cartesian ? std::vector{region.local_form(derivative(formula, "x")),
                                           region.local_form(derivative(formula, "y"))}
                             : std::vector{components[0], derivative(local, "theta") / make_coordinate("r")};
    }
    Real sum;
    for (const Expr& component : components)
      sum += Integrator(region, {}, static_cast<double>(bits)).of(component).square;
    return sum;
  });
}

}  // namespace windermere
