#include "spectral/formulas/jumps.hpp"

#include <algorithm>

#include "core/formulas/rewriting.hpp"
#include "spectral/formulas/curves.hpp"

namespace windermere {
namespace {

constexpr double side_bits = 24;  // of the rule whose nodes follow the formula along a side

class JumpFinder {
 public:
  JumpFinder(const Expr& formula, const Region& region) : f_(formula), region_(region) {}

  bool on_sides_of(const Piece& piece) {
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
  /// The difference across the point does not shrink with the distance, and is more than the rounding of a
  /// constant.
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
    return (2 * gap - wider - ldexp(abs(beside(1, near)), 16 - finest_bits())).is_positive();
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
      LineRule({part.box.at(along), bounds_along(f, along, {}), side_bits})
          .integrate([&](const Real& x, const Real& /*weight*/) {
            point.at(along) = x;
            found = found || jumps(point, across);
            return Real();
          });
    }
    return found;
  }

  /// Between two critical radii a curve and the limits on it are analytic in r.
  bool on_curves(const Piece& piece) {
    const Reals radii = critical_radii(piece);
    const auto rule = kept_gauss_rule(8);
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
  const std::vector<Piece> pieces = pieces_of(formula, region.box());
  return std::any_of(pieces.begin(), pieces.end(),
                     [&](const Piece& piece) { return finder.on_sides_of(piece); });
}

}  // namespace windermere
