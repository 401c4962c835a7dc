#include "spectral/formulas/surveyor.hpp"

#include <algorithm>
#include <numbers>

#include "core/formulas/pieces.hpp"
#include "core/formulas/rewriting.hpp"
#include "core/language/calculus.hpp"
#include "core/support/context.hpp"
#include "spectral/formulas/trigonometric.hpp"

namespace windermere {
namespace {

constexpr long surveying_bits = 64;

/// Whether θ occurs only in waves that close around the circle.
bool is_periodic(const Expr& formula) {
  if (is_coordinate(*formula, "theta")) return false;
  return mode_of_wave(formula).has_value() ||
         std::all_of(formula->args.begin(), formula->args.end(), is_periodic);
}

class Surveyor {
 public:
  Surveyor(const Region& region, Box whole) : region_(region), whole_(std::move(whole)) {}

  Survey of(const Expr& formula) {
    visit(with_time_factors_first(formula), whole_, true);
    return survey_;
  }

 private:
  /// `entire` says that the formula may still be smooth on the whole region.
  void visit(const Expr& formula, const Box& box, bool entire) {
    if ((formula->depends & on_position) == 0) return;
    const std::vector<Expr> terms = terms_of(formula);
    if (terms.size() > 1) {
      for (const Expr& term : terms) visit(term, box, entire);
    } else if (formula->op == Op::negate) {
      visit(formula->args[0], box, entire);
    } else if (formula->op == Op::multiply && (formula->args[0]->depends & on_position) == 0) {
      visit(formula->args[1], box, entire);
    } else {
      for (const Piece& piece : pieces_of(formula, box)) examine(piece, entire);
    }
  }

  void examine(const Piece& piece, bool entire) {
    for (const Axis axis : {radial, angular}) {
      const Real width = piece.box.at(axis).width();
      if (width.identical(whole_.at(axis).width())) continue;
      entire = false;
      survey_.narrowest.at(axis) =
          std::min(survey_.narrowest.at(axis), (width / whole_.at(axis).width()).to_double());
    }
    survey_.curved = survey_.curved || !piece.curves.empty();
    Enclosure f(piece.formula);
    entire = entire && piece.curves.empty() && is_periodic(piece.formula) && !has_tip(f, piece.box);
    bool analytic = piece.curves.empty();
    for (const Axis axis : {radial, angular}) {
      Growth growth;
      if (entire && axis == radial) {
        growth = growth_on_ellipses(f, piece.box,
                                    {region_.shape == Region::disk ? -region_.size : 0, region_.size});
        entire = growth.is_analytic();
      }
      if (analytic && !growth.is_analytic())
        growth = growth_on_strips(f, piece.box, axis, axis == radial ? region_.size : 1);
      analytic = growth.is_analytic();
      if (analytic) survey_.parts.at(axis).push_back(std::move(growth));
    }
    survey_.broken = survey_.broken || !entire || !analytic;
    if (analytic) return;
    for (const Expr& arg : piece.formula->args) visit(arg, piece.box, false);
  }

  /// Smooth at the centre, f(−r, θ) = f(r, θ + π). A tip that this misses only costs digits.
  bool has_tip(Enclosure& f, const Box& box) const {
    if (region_.shape != Region::disk) return false;
    const Real r = region_.size * Real(0.3719);
    const Real theta(-2.1873);
    const Real t = box[temporal].at(Real(0.5627));
    return !(f.range({-r, theta, t}) - f.range({r, theta + Real::pi(), t})).contains_zero();
  }

  const Region& region_;
  Box whole_;
  Survey survey_;
};

}  // namespace

double Survey::degree(Axis axis, double bits) const {
  double most = 0;
  for (const Growth& part : parts.at(axis)) most = std::max(most, part.degree(bits));
  return most;
}

double Survey::degree_with_pieces(Axis axis, double bits) const {
  const double share = narrowest.at(axis);
  return std::max(degree(axis, bits), share == 1 ? 0 : (axis == radial ? std::numbers::pi : 0.5) / share);
}

void Survey::merge(const Survey& other) {
  broken = broken || other.broken;
  curved = curved || other.curved;
  for (const Axis axis : {radial, angular}) {
    parts.at(axis).insert(parts.at(axis).end(), other.parts.at(axis).begin(), other.parts.at(axis).end());
    narrowest.at(axis) = std::min(narrowest.at(axis), other.narrowest.at(axis));
  }
}

Survey survey_of(const Expr& formula, const Region& region, const Real& t_max) {
  const PrecisionScope precision(locating_bits(surveying_bits));
  return Surveyor(region, region.box(t_max)).of(region.local_form(formula));
}

}  // namespace windermere
