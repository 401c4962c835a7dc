#include "spectral/formulas/jumps.hpp"

#include <algorithm>

#include "core/formulas/rewriting.hpp"
#include "core/language/calculus.hpp"
#include "core/support/context.hpp"

namespace windermere {
namespace {

constexpr double side_bits = 24;             // of the rule whose nodes follow the formula along a side
constexpr long constant_rounding_bits = 16;  // a jump within so many of `finest_bits()` goes unnoticed
constexpr std::size_t rings_tested = 8;      // between two critical radii

class JumpFinder {
 public:
  JumpFinder(const Expr& formula, const Region& region) : f_(formula), region_(region) {}

  bool on_sides_of(const Piece& piece) {
    if (region_.shape == Region::circle) return jumps({region_.size, piece.box[angular].upper, 0}, angular);
    for (const Real& r : {piece.box[radial].lower, piece.box[radial].upper}) {
      if (r.is_zero() || r.identical(region_.size)) continue;
      if (region_.shape == Region::edge ? jumps({r, 0, 0}, radial) : along_side(piece, radial, r))
        return true;
    }
    if (region_.shape == Region::edge) return false;
    return along_side(piece, angular, piece.box[angular].lower) ||
           along_side(piece, angular, piece.box[angular].upper) ||
           (!piece.curves.empty() && on_curves(piece));
  }

 private:
  /// The difference across the point does not shrink with the distance, and exceeds a constant's rounding.
  bool jumps(const Balls& point, Axis axis) {
    const auto beside = [&](long sign, long bits) {
      Balls moved = point;
      Real& x = moved.at(axis);
      x += ldexp((axis == radial ? region_.size : 1) * sign, -bits);
      if (axis == angular && (abs(x) - Real::pi()).is_positive()) x -= 2 * sign * Real::pi();
      return f_.range(moved);
    };
    const long near = 3 * finest_bits() / 4;
    const Real gap = abs(beside(1, near) - beside(-1, near));
    const Real wider = abs(beside(1, finest_bits() / 2) - beside(-1, finest_bits() / 2));
    return (2 * gap - wider - ldexp(abs(beside(1, near)), constant_rounding_bits - finest_bits()))
        .is_positive();
  }

  bool along_side(const Piece& piece, Axis across, const Real& place) {
    const Axis along = across == radial ? angular : radial;
    const Span& span = piece.box.at(across);
    const Real inward = ldexp(span.width(), -finest_bits() / 2) * (place.identical(span.lower) ? 1 : -1);
    Balls point;
    point.at(across) = place;
    bool found = false;
    const Expr side = substituted(piece.formula, axis_names.at(across), (place + inward).midpoint());
    for (const Piece& part : pieces_of(side, piece.box)) {
      Enclosure f(part.formula);
      const LineRule rule({part.box.at(along), bounds_along(f, along, {}), side_bits});
      try {
        rule.integrate([&](const Real& x, const Real& /*weight*/) {
          point.at(along) = x;
          found = found || jumps(point, across);
          return Real();
        });
      } catch (const NotSquareIntegrable&) {
        continue;  // all nodes were visited, and a pole on one line says nothing of the area
      }
    }
    return found;
  }

  /// Between two critical radii a curve and the limits on it are analytic in r.
  bool on_curves(const Piece& piece) {
    const Reals radii = critical_radii(piece);
    const auto rule = kept_gauss_rule(rings_tested);
    for (std::size_t i = 1; i < radii.size(); ++i) {
      for (const Real& node : rule->nodes) {
        const Real r = Span{radii[i - 1], radii[i]}.at(node);
        for (const Piece& arc : pieces_of(substituted(piece.formula, "r", r), piece.box)) {
          if (jumps({r, arc.box[angular].upper, 0}, angular)) return true;
        }
      }
    }
    return false;
  }

  Enclosure f_;
  const Region& region_;
};

}  // namespace

bool has_jump(const Expr& formula, const Region& region) {
  JumpFinder finder(formula, region);
  return std::ranges::any_of(pieces_of(formula, region.box()),
                             [&](const Piece& piece) { return finder.on_sides_of(piece); });
}

bool is_broken(bool in_slope_too, const Expr& formula, const Region& region) {
  if (!find_kink(formula, on_position) && !uses_coordinate(formula, "theta")) return false;
  const PrecisionScope precision(locating_bits(working_bits()));
  const Expr local = region.local_form(formula);
  if (has_jump(local, region)) return true;
  const auto in_slope = [&](const std::string& axis) {
    return uses_coordinate(local, axis) && has_jump(derivative(local, axis), region);
  };
  return in_slope_too && (in_slope("r") || in_slope("theta"));
}

bool may_hide_peak(const Expr& formula, const Region& region) {
  constexpr double peak_bits = 8;   // a lower one is below the accuracy, on so short a stretch
  constexpr long merging_bits = 5;  // roots are merged within 16 of the finest steps
  if (!find_kink(formula, on_position)) return false;
  Enclosure whole(formula);
  double beside = -INFINITY;
  double within = -INFINITY;
  for (const Piece& piece : pieces_of(formula, region.box())) {
    Enclosure part(piece.formula);
    const Balls inside = generic_point(piece.box);
    within = std::max(within, part.range(inside).log2_magnitude());
    for (const Axis axis : {radial, angular}) {
      if (!whole.uses(axis)) continue;
      const Span& span = piece.box.at(axis);
      for (const Real& side : {span.lower, span.upper}) {
        Balls cell = inside;
        cell.at(axis) = side;
        cell.at(axis).widen(ldexp(region.box().at(axis).width(), merging_bits - finest_bits()));
        const Real near = whole.range(cell);
        const Real own = part.range(cell);
        if (!near.is_finite() || !own.is_finite()) continue;  // the panels follow a pole
        beside = std::max(beside, near.log2_magnitude());
        within = std::max(within, own.log2_magnitude());
      }
    }
  }
  return beside > within + peak_bits;
}

}  // namespace windermere
