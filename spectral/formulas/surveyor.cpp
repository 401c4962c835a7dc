#include "spectral/formulas/integrals.hpp"

#include <algorithm>

#include "core/formulas/pieces.hpp"
#include "core/formulas/rewriting.hpp"
#include "core/language/calculus.hpp"
#include "core/support/context.hpp"
#include "spectral/formulas/trigonometric.hpp"

namespace windermere {
namespace {

constexpr long modest_degree = 64;  // past it, bounds may ask for less than the degree

bool is_curved(const Expr& curve) { return uses_coordinate(curve, "r") && uses_coordinate(curve, "theta"); }

/// The side of the largest cells, as a share of the box, whose centres lie on both sides of a curve. It is 1
/// if there are no two sides, as at the tip of a cone.
double share_between(const Expr& curve, const Box& box) {
  // A sliver that these do not find counts as having no two sides.
  constexpr int deepest = 24;
  constexpr std::size_t most_cells = 4000;
  Enclosure f(curve);
  const Real t = box[temporal].middle();
  std::vector<std::array<Span, 2>> cells{{box[radial], box[angular]}};
  std::array<bool, 2> seen{};
  for (int depth = 1; depth <= deepest && cells.size() <= most_cells; ++depth) {
    std::vector<std::array<Span, 2>> near;
    for (const auto& [radii, angles] : cells) {
      for (const int quarter : {0, 1, 2, 3}) {
        const std::array part{radii.half(quarter < 2), angles.half(quarter % 2 == 0)};
        const Real centre = f.range({part[0].middle(), part[1].middle(), t});
        seen = {seen[0] || centre.is_negative(), seen[1] || centre.is_positive()};
        if (f.range({part[0].ball(), part[1].ball(), t}).contains_zero()) near.push_back(part);
      }
    }
    if (seen[0] && seen[1]) return std::ldexp(1.0, -depth);
    cells = std::move(near);
  }
  return 1;
}

/// Whether θ occurs only in waves that close around the circle.
bool is_periodic(const Expr& formula) {
  if (is_coordinate(*formula, "theta")) return false;
  return mode_of_wave(formula).has_value() || std::ranges::all_of(formula->args, is_periodic);
}

class Surveyor {
 public:
  Surveyor(const Region& region, Box whole) : region_(region), whole_(std::move(whole)) {}

  Survey of(const Expr& formula) {
    visit(with_time_factors_first(formula), whole_, true);
    return survey_;
  }

 private:
  /// `smooth` says that the formula may still be smooth on the whole region.
  void visit(const Expr& formula, const Box& box, bool smooth) {
    if ((formula->depends & on_position) == 0 || take_polynomial(formula)) return;
    const std::vector<Expr> terms = terms_of(formula);
    if (terms.size() > 1) {
      for (const Expr& term : terms) visit(term, box, smooth);
    } else if (formula->op == Op::negate) {
      visit(formula->args[0], box, smooth);
    } else if (formula->op == Op::multiply && (formula->args[0]->depends & on_position) == 0) {
      visit(formula->args[1], box, smooth);
    } else {
      for (const Piece& piece : pieces_of(formula, box)) examine(piece, smooth);
    }
  }

  /// Whether it is one of modest degree, and smooth at the centre.
  bool take_polynomial(const Expr& formula) {
    if (formula->depends != on_position) return false;
    const std::optional<SortedTerms> terms = plane_terms(formula);
    const auto fits = [this](const auto& entry) {
      const Wave& wave = entry.first;
      const long spare = wave.power - wave.mode;
      return wave.power >= 0 && wave.power <= modest_degree &&
             (region_.shape != Region::disk || (spare >= 0 && spare % 2 == 0));
    };
    if (!terms || !terms->others.empty() || !std::ranges::all_of(terms->waves, fits)) return false;
    for (const auto& [wave, coefficient] : terms->waves)
      survey_.merge({.polynomial = {static_cast<double>(wave.power), static_cast<double>(wave.mode)}});
    return true;
  }

  /// Notes how narrow the piece is, and the parts between its curves. Returns whether it is the whole region.
  bool note_widths(const Piece& piece) {
    bool is_whole = true;
    for (const Axis axis : {radial, angular}) {
      const Real width = piece.box.at(axis).width();
      if (width.identical(whole_.at(axis).width())) continue;
      is_whole = false;
      survey_.broken_around = survey_.broken_around || axis == angular;
      survey_.narrowest.at(axis) =
          std::min(survey_.narrowest.at(axis), (width / whole_.at(axis).width()).to_double());
    }
    for (const Expr& curve : piece.curves) {
      const double share = share_between(curve, piece.box);
      survey_.merge({.curved = is_curved(curve),
                     .narrowest = {uses_coordinate(curve, "r") ? share : 1,
                                   uses_coordinate(curve, "theta") ? share : 1}});
    }
    return is_whole && piece.curves.empty();
  }

  void examine(const Piece& piece, bool smooth) {
    const bool is_whole = note_widths(piece);
    Enclosure f(piece.formula);
    smooth = smooth && is_whole && is_periodic(piece.formula) && !has_tip(f, piece.box);
    bool analytic = piece.curves.empty();
    for (const Axis axis : {radial, angular}) {
      Bandwidth growth;
      if (smooth && axis == radial) {
        growth = growth_on_ellipses(f, piece.box,
                                    {region_.shape == Region::disk ? -region_.size : 0, region_.size});
        smooth = growth.is_analytic();
      }
      if (analytic && !growth.is_analytic())
        growth = growth_on_strips(f, piece.box, axis, axis == radial ? region_.size : 1);
      analytic = growth.is_analytic();
      if (analytic) survey_.parts.at(axis).push_back(std::move(growth));
    }
    survey_.broken = survey_.broken || !smooth || !analytic;
    survey_.broken_around =
        survey_.broken_around || (f.uses(angular) && !(analytic && is_periodic(piece.formula)));
    if (analytic) return;
    for (const Expr& arg : piece.formula->args) visit(arg, piece.box, false);
  }

  /// Smooth at the centre, f(−r, θ) = f(r, θ + π). A tip that this misses only costs digits.
  bool has_tip(Enclosure& f, const Box& box) const {
    if (region_.shape != Region::disk) return false;
    const Real r = region_.size * Real(0.3719);  // a generic point
    const Real theta(-2.1873);
    const Real t = box[temporal].at(Real(0.5627));
    return !(f.range({-r, theta, t}) - f.range({r, theta + Real::pi(), t})).contains_zero();
  }

  const Region& region_;
  Box whole_;
  Survey survey_;
};

}  // namespace

Survey survey_of(const Expr& formula, const Region& region, const Real& t_max) {
  const PrecisionScope precision(locating_bits(bounding_bits));
  return Surveyor(region, region.box(t_max)).of(region.local_form(formula));
}

}  // namespace windermere
