#include "core/stepping/time_scales.hpp"

#include <algorithm>

#include "core/formulas/bounds.hpp"
#include "core/formulas/pieces.hpp"
#include "core/formulas/rewriting.hpp"
#include "core/stepping/separation.hpp"
#include "core/support/context.hpp"

namespace windermere {
namespace {

constexpr long bounding_bits = 64;
constexpr long search_budget = 2000;
constexpr double allowed_growth = 3;  // bits; the scale of cos ωt is then between 1/ω and 3/ω
constexpr int deepest_halving = 48;

/// Nothing if the formula is not analytic up to the ends, as √t.
std::optional<double> scale_on(const Piece& piece) {
  const PrecisionScope precision(bounding_bits);
  Enclosure f(piece.formula);
  const Bound real = real_supremum(f, piece.box, search_budget);
  if (!f.uses(temporal) || real.upper == -INFINITY) return INFINITY;
  if (!std::isfinite(real.seen) || !std::isfinite(real.upper)) return std::nullopt;
  const double allowed = real.seen + allowed_growth;
  const auto within = [&](const Real& margin) {
    std::vector<Span> spans(piece.box.begin(), piece.box.end());
    for (const Axis axis : {radial, angular}) {
      if (!f.uses(axis)) spans[axis].upper = spans[axis].lower;
    }
    spans[temporal] = {(spans[temporal].lower - margin).midpoint(),
                       (spans[temporal].upper + margin).midpoint()};
    spans.push_back({0, margin});
    const auto value = [&f](const std::vector<Real>& at) {
      return f.continued({at[0], at[1], at[2]}, temporal, {at[2], at[3]});
    };
    const auto settled = [allowed](const Bound& bound) {
      return bound.upper <= allowed || bound.seen > allowed;
    };
    return supremum(spans, value, settled, search_budget).upper <= allowed;
  };
  const Real span = piece.box[temporal].width();
  if (within(span)) return INFINITY;
  if (!within(ldexp(span, -deepest_halving))) return std::nullopt;
  int halvings = 1;
  while (!within(ldexp(span, -halvings))) ++halvings;
  return ldexp(span, -halvings).to_double();
}

/// Each function is examined by itself, so that a faint ripple counts too.
double shortest_scale(const Expr& formula, const Box& box) {
  if ((formula->depends & on_time) == 0) return INFINITY;
  double shortest = INFINITY;
  for (const Expr& arg : formula->args) shortest = std::min(shortest, shortest_scale(arg, box));
  if (formula->op != Op::call && formula->op != Op::divide && formula->op != Op::power) return shortest;
  for (const Piece& piece : pieces_of(formula, box))
    shortest = std::min(shortest, scale_on(piece).value_or(INFINITY));
  return shortest;
}

/// The formula in r, θ and t on each piece of a space, with a box that holds the nodes there.
std::vector<Piece> local_forms(const Expr& formula, const Nodes& nodes, const Span& times) {
  const Expr exact = with_exact_constants(formula);
  if ((formula->depends & on_position) == 0) return {{{Span(), Span(), times}, exact}};
  std::vector<Piece> forms;
  for (std::size_t piece = 0; piece < nodes.chart.pieces; ++piece) {
    const Real length = nodes.site(piece * (nodes.size / nodes.chart.pieces)).length.midpoint();
    forms.push_back({{Span{0, length}, Span(), times}, along_piece(exact, piece, length)});
  }
  if (!forms.empty()) return forms;
  Span radii{nodes.site(0).r.midpoint(), 0};
  for (std::size_t i = 0; i < nodes.size; ++i) {
    const Real r = nodes.site(i).r.midpoint();
    radii = {min(radii.lower, r).midpoint(), max(radii.upper, r).midpoint()};
  }
  return {{{radii, Span::circle(), times}, in_polar_coordinates(exact)}};
}

class Examiner {
 public:
  Examiner(const Grid& grid, const Real& t_max) : grid_(grid), times_{0, t_max.midpoint()} {}

  void examine(Space space, const Expr& formula) {
    if ((formula->depends & on_time) == 0) return;
    add_breaks(formula);
    add_scales(space, formula);
  }

  void add_scales(Space space, const Expr& formula) {
    if ((formula->depends & on_time) == 0) return;
    const auto integrands = [this](const Node& node) -> Expr {
      if (node.is_call("integral")) add_scales(space_of_integrand(node.args[0]), node.args[0]);
      return node.is_call("integral") ? make_coordinate("u") : nullptr;
    };
    const Expr known = with_generic_unknowns(replaced(formula, integrands));
    for (const Piece& form : local_forms(known, grid_.nodes(space), times_))
      scales_.shortest = std::min(scales_.shortest, shortest_scale(form.formula, form.box));
  }

  TimeScales result() && {
    Reals& breaks = scales_.breaks;
    std::sort(breaks.begin(), breaks.end(),
              [](const Real& a, const Real& b) { return (a - b).is_negative(); });
    return std::move(scales_);
  }

 private:
  void add_breaks(const Expr& formula) {
    const Expr kink = find_kink(formula, on_time);
    if (!kink) return;
    if (formula->depends == on_time) {
      for (const Piece& piece : pieces_of(with_exact_constants(formula), {Span(), Span(), times_}))
        scales_.breaks.push_back(piece.box[temporal].lower);
    } else if (kink == formula) {
      kink->place.fail(
          "with a kink or jump that moves in t, an extrapolated run is no reference; give 'exact', or use "
          "solve");
    } else {
      for (const Expr& arg : formula->args) add_breaks(arg);
    }
  }

  const Grid& grid_;
  Span times_;
  TimeScales scales_;
};

}  // namespace

TimeScales time_scales(const Problem& problem, const Grid& grid, const Real& t_max) {
  const PrecisionScope precision(locating_bits(break_bits + 8));
  Examiner examiner(grid, t_max);
  examiner.examine(Space::bulk, problem.f1);
  examiner.examine(Space::surface, problem.f2);
  return std::move(examiner).result();
}

double shortest_pace(const Problem& problem, const Grid& grid, const Real& t_max) {
  const PrecisionScope precision(locating_bits(break_bits + 8));
  Examiner examiner(grid, t_max);
  examiner.add_scales(Space::bulk, problem.f1);
  examiner.add_scales(Space::surface, problem.f2);
  if (problem.exact) examiner.add_scales(Space::bulk, problem.exact);
  if (problem.exact_surface) examiner.add_scales(Space::surface, problem.exact_surface);
  return std::move(examiner).result().shortest;
}

}  // namespace windermere
