#include "core/stepping/discretisation.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/language/calculus.hpp"
#include "core/language/functions.hpp"
#include "core/stepping/nodal_formula.hpp"

namespace windermere {
namespace {

constexpr long symmetry_bits = 3600;  // beyond the most digits that can be asked for
constexpr long checking_bits = 256;
constexpr double largest_kept_bytes = 8e6;

constexpr std::array all_formulas{&Problem::f1, &Problem::f2, &Problem::exact, &Problem::exact_surface,
                                  &Problem::u0, &Problem::v0};

Real value_at(const Expr& formula, const Nodes& nodes, std::size_t index, const Scalar& t) {
  const Site site = nodes.site(index);
  try {
    return formula_value(formula, site, t).ball();
  } catch (const OutsideDomain& error) {
    throw NoValue(error.place.describe(
        fmt::format("{}, at t = {}, {}", error.cause, t.to_string(), nodes.chart.describe(site))));
  }
}

/// Where the trace of u is furthest from v, or without v from its other limits, if that is more than
/// rounding.
std::optional<std::string> worst_gap(const Grid& grid, const Expr& u, const Expr& v, const Scalar& t,
                                     double tolerance) {
  const auto [contacts, touched] = grid.contacts();
  const Nodes surface = grid.nodes(Space::surface);
  contacts.chart.check(u);
  if (v) surface.chart.check(v);
  std::map<std::size_t, Real> on_surface;
  std::optional<std::string> place;
  double widest = 0;
  double scale = 0;
  for (std::size_t i = 0; i < contacts.size; ++i) {
    const Real trace = value_at(u, contacts, i, t);
    const Real& other =
        on_surface.emplace(touched[i], v ? value_at(v, surface, touched[i], t) : trace).first->second;
    scale = std::max(scale, std::abs(trace.to_double()));
    const double gap = (trace - other).contains_zero() ? 0 : std::abs((trace - other).to_double());
    if (gap <= widest) continue;
    widest = gap;
    place =
        fmt::format("at t = {}, {}, the values are {} and {}", t.to_string(),
                    surface.chart.describe(surface.site(touched[i])), trace.to_string(6), other.to_string(6));
  }
  const Nodes inside = grid.nodes(Space::bulk);  // u may vanish on the whole boundary
  for (std::size_t i = 0; i < inside.size && tolerance > 0 && widest > tolerance * scale; ++i)
    scale = std::max(scale, std::abs(value_at(u, inside, i, t).to_double()));
  return widest > tolerance * scale ? place : std::nullopt;
}

}  // namespace

Discretisation::Discretisation(Setting setting, Problem problem)
    : setting_(std::move(setting)), problem_(std::move(problem)) {
  if (!problem_.exact == !problem_.u0) throw InputError("a problem needs either exact or u0");
  if (context().certify) throw InputError("cannot certify a run on a grid: its errors are estimated");
  const ContextScope scope(symmetry_bits);
  const Problem data = folded();
  const Scheme::Kind scheme = setting_.scheme().kind;
  GridRequest request{.trace_is_v = scheme != Scheme::weighted && scheme != Scheme::custom};
  for (const auto member : all_formulas) {
    if (!(data.*member)) continue;
    request.formulas.push_back(data.*member);
    has_kink_ = has_kink_ || find_kink(data.*member, on_position | on_unknown) != nullptr;
  }
  grids_ = grids_of(setting_.model(), request);
  if (!check_traces(data) && std::exchange(request.trace_is_v, false))
    grids_ = grids_of(setting_.model(), request);
  // Between the nodes, a function with a kink can hide a bump without a trace.
  if (has_kink_) grids_.coarsest = {2 * grids_.coarsest.radial, 2 * grids_.coarsest.angular};
}

Problem Discretisation::folded() const {
  Problem result = problem_;
  Evaluator evaluator(setting_);
  for (const auto member : all_formulas) {
    if (result.*member) result.*member = evaluator.freeze(result.*member);
  }
  return result;
}

bool Discretisation::check_traces(const Problem& problem) {
  const PrecisionScope precision(checking_bits);
  Resolution resolution = grids_.coarsest;
  if (!grids_.double_only) resolution.arithmetic = Arithmetic::with_bits(checking_bits / 2.0);
  const std::shared_ptr<const Grid> grid = grids_.make(resolution);
  if (!grid->has_normal_derivative()) return true;  // nothing ties its bulk to its surface pointwise
  const double tolerance = grids_.double_only ? 1e-7 : 0;
  if (problem.v0) {
    const std::optional<std::string> gap = worst_gap(*grid, problem.u0, problem.v0, 0, tolerance);
    if (gap) {
      notes_.push_back("u0 and v0 disagree on the boundary: " + *gap +
                       ". The solution smooths the jump at once, but the theorem does not cover it.");
    }
    return !gap;
  }
  const Expr& u = problem.exact ? problem.exact : problem.u0;

  if (grid->nodes(Space::bulk).chart.pieces == 0) return true;
  for (const Scalar& t : {Scalar(0), setting_.t_max() * Scalar(Rational(37, 100))}) {
    if (const auto gap = worst_gap(*grid, u, problem.exact_surface, t, tolerance))
      u->place.fail("this has no trace, as it jumps between edges: " + *gap +
                    (problem.exact ? "" : "; give v0"));
  }
  return true;
}

std::shared_ptr<const Dynamics> Discretisation::at(const Resolution& resolution) const {
  if (!grids_.double_only && bytes(resolution) > largest_kept_bytes)
    return std::make_shared<const Dynamics>(grids_.make(resolution), folded());
  return kept_.get(resolution, [&] { return Dynamics(grids_.make(resolution), folded()); });
}

double Discretisation::seconds(const Resolution& resolution, double steps) const {
  const Effort effort = grids_.effort(resolution);
  const auto limbs = static_cast<double>(resolution.arithmetic.planes());
  const double product = 4e-11 * (limbs * (limbs + 1) / 2 + 2 * limbs);
  const double ball = 1e-7 * (1 + limbs * limbs / 200);
  const bool nonlinear = (problem_.f1->depends & on_unknown) != 0 || mentions(problem_.f2, "integral");
  const auto operations =
      static_cast<double>(problem_.f1->size + (problem_.exact ? problem_.exact->size : 0));
  const auto radial = static_cast<double>(resolution.radial);
  const double setup =
      effort.tables * (2 * ball + product * (4 * radial + 40)) + effort.nodes * operations * 4 * ball;
  const double step = 2e-5 + product * (effort.step + 150 * effort.nodes) +
                      (nonlinear ? product * (2 * effort.transform + 20 * operations * effort.nodes) : 0);
  return setup + steps * step;
}

double Discretisation::bytes(const Resolution& resolution) const {
  const Effort effort = grids_.effort(resolution);
  return (14 * effort.tables + 200 * effort.nodes) * static_cast<double>(resolution.arithmetic.planes());
}

}  // namespace windermere
