#include "core/stepping/demands.hpp"

#include <algorithm>
#include <numbers>

#include "core/formulas/rewriting.hpp"
#include "core/language/calculus.hpp"
#include "core/stepping/separation.hpp"

namespace windermere {
namespace {

constexpr double guess_bits = 10;         // enough for the tails to show what is there
constexpr double derivative_bits = 6;     // a step applies τB, and a gradient may be taken
constexpr double curved_data_bits = 30;   // of integrals across a curve, in all coefficients together
constexpr double beyond_all_bits = 8192;  // a power of two above the bits of the most digits
// Rough times for the integrals of one moving part in one step.
constexpr double seconds_across_curve = 4;
constexpr double seconds_on_area = 0.5;
constexpr double seconds_on_line = 0.02;

struct Collector {
  const Grids& grids;
  const Real& t_max;
  std::vector<Demand>& parts;

  void add(Demand::Role role, Space space, const Expr& formula) {
    if ((formula->depends & on_position) == 0) return;
    Survey survey = grids.survey(space, formula, t_max);
    if (role != Demand::guess || !survey.broken)
      parts.push_back({role, space, (formula->depends & on_time) != 0, std::move(survey)});
  }

  /// Sources cancel against those of a manufactured solution.
  void add_reaction(Space space, const Expr& formula, bool with_sources) {
    const Separation separation(with_integrands_added(formula), Projection::all);
    if (with_sources) {
      for (const auto& term : separation.terms) add(Demand::source, space, term.shape);
      add(Demand::source, space, separation.moving);
    }
    for (const auto& term : separation.weighted) add(Demand::coefficient, space, term.shape);
    add_known_parts(space, separation.rest);
    for (const Expr& term : terms_of(separation.rest)) add_guess(space, term);
  }

  /// The formula with each integral as the mere number that it is there.
  Expr with_integrands_added(const Expr& formula) {
    if (!formula->is_call("integral"))
      return map_args(formula, [this](const Expr& arg) { return with_integrands_added(arg); });
    add_reaction(space_of_integrand(formula->args[0]), formula->args[0], true);
    return make_coordinate("u");
  }

  void add_known_parts(Space space, const Expr& formula) {
    if ((formula->depends & on_unknown) == 0 && formula->op != Op::list)
      return add(Demand::sampled, space, formula);
    if (formula->op == Op::list) {
      // An entry belongs to one edge, so the list is surveyed as a whole.
      if (find_kink(formula, on_unknown) == nullptr)
        add(Demand::sampled, space, with_generic_unknowns(formula));
      return;
    }
    for (const Expr& arg : formula->args) add_known_parts(space, arg);
  }

  void add_guess(Space space, const Expr& term) {
    try {
      add(Demand::guess, space, with_generic_unknowns(term));
    } catch (const InputError&) {
      return;  // the unknown need never take that value
    } catch (const Undetermined&) {
      return;
    }
  }
};

}  // namespace

Demands::Demands(const Problem& problem, const Grids& grids, const Real& t_max)
    : feedback(((problem.f1->depends | problem.f2->depends) & on_unknown) != 0),
      kink_in_unknown(find_kink(problem.f1, on_unknown) || find_kink(problem.f2, on_unknown)) {
  if (!grids.survey) return;
  Collector collector{grids, t_max, parts};
  if (problem.exact) {
    collector.add(Demand::sampled, Space::bulk, problem.exact);
    collector.add(Demand::sampled, Space::surface,
                  problem.exact_surface ? problem.exact_surface : problem.exact);
  } else {
    const Expr start = make_number(0);
    collector.add(Demand::start, Space::bulk, substituted(problem.u0, "t", start));
    collector.add(Demand::start, Space::surface,
                  substituted(problem.v0 ? problem.v0 : problem.u0, "t", start));
  }
  collector.add_reaction(Space::bulk, problem.f1, !problem.exact);
  collector.add_reaction(Space::surface, problem.f2, !problem.exact);
}

Coverage::Coverage(const Demands& demands, const Grids& grids, const Scheme& scheme, Observed observed,
                   double tau, bool projecting)
    : demands_(&demands),
      grids_(&grids),
      scheme_(&scheme),
      observed_(observed),
      tau_(tau),
      projection_(projecting ? Projection::fixed : Projection::none) {
  for (const Demand& part : demands.parts) {
    has_kink_ = has_kink_ || part.survey.broken;
    if (part.survey.broken && part.role < Demand::sampled)
      projection_ = std::max(projection_, part.moving ? Projection::all : Projection::fixed);
  }
  update_roughness();
}

void Coverage::give_up_damping() {
  damping_ = false;
  update_roughness();
}

void Coverage::sample_what_moves() {
  projection_ = std::min(projection_, Projection::fixed);
  update_roughness();
}

void Coverage::update_roughness() {
  const auto rough = [this](const Demand& part) { return part.survey.broken && !is_damped(part); };
  rough_ = (demands_->kink_in_unknown && grids_->coarsest.radial > 0) ||
           std::ranges::any_of(demands_->parts, rough);
}

bool Coverage::is_projected(const Demand& part) const {
  return part.role < Demand::sampled && projection_ >= (part.moving ? Projection::all : Projection::fixed);
}

bool Coverage::is_damped(const Demand& part) const {
  if (!damping_ || !is_projected(part) || observed_ == Observed::everything || std::isinf(surviving(part, 1)))
    return false;
  // These two apply a semigroup to all of z + τF. Others with a V, and the true flow, do so only to the
  // start.
  const bool damps_all = scheme_->kind == Scheme::lie || scheme_->kind == Scheme::strang;
  if (part.role == Demand::start && !demands_->feedback)
    return damps_all || (part.space == Space::bulk && scheme_->has_V);
  return damps_all && observed_ == Observed::steps;
}

double Coverage::surviving(const Demand& part, double bits) const {
  const double time =
      part.space == Space::bulk ? grids_->bulk_time : std::max(grids_->bulk_time, grids_->surface_time);
  return std::sqrt((bits + derivative_bits) * std::numbers::ln2 * time / tau_);
}

double Coverage::degree(const Demand& part, Axis axis, double bits) const {
  const Survey& survey = part.survey;
  if (part.space == Space::surface && axis == radial) return 0;
  const double smooth = survey.degree(axis, part.role == Demand::guess ? guess_bits : bits);
  const bool broken = survey.is_broken(axis);
  if (is_damped(part)) {
    // f of the start has more modes than the start. A coefficient meets a state and a surviving mode.
    const bool unbounded = broken || (part.role == Demand::start && demands_->feedback && smooth > 0);
    return std::min(unbounded ? INFINITY : smooth,
                    surviving(part, bits) * (part.role == Demand::coefficient ? 2 : 1));
  }
  if (!broken) return smooth;
  const double pieces = 2 * survey.degree_of_pieces(axis);
  return std::max(smooth, is_projected(part) ? std::min(pieces, surviving(part, rough_bits)) : pieces);
}

Resolution Coverage::least(double bits) const {
  if (demands_->parts.empty()) return grids_->coarsest;
  std::array<double, 2> most{};
  for (const Demand& part : demands_->parts) {
    for (const Axis axis : {radial, angular})
      most.at(axis) = std::max(most.at(axis), degree(part, axis, bits));
  }
  constexpr double past_all_limits = 1e9;
  return grids_->holding(std::min(most[radial], past_all_limits), std::min(most[angular], past_all_limits));
}

double Coverage::covered_bits(const Resolution& at) const {
  const auto holds = [&](double bits) {
    const Resolution needed = least(bits);
    return needed.radial <= at.radial && needed.angular <= at.angular;
  };
  double bits = 0;
  for (double step = beyond_all_bits; step >= 1; step /= 2) bits += holds(bits + step) ? step : 0;
  return std::min(bits, most_bits());
}

double Coverage::most_bits() const {
  const auto curved = [this](const Demand& part) { return part.survey.curved && is_projected(part); };
  return std::ranges::any_of(demands_->parts, curved) ? curved_data_bits : INFINITY;
}

double Coverage::seconds_per_step() const {
  double seconds = 0;
  for (const Demand& part : demands_->parts) {
    if (!part.moving || !is_projected(part)) continue;
    const bool area = part.space == Space::bulk && grids_->coarsest.angular > 0;
    seconds += part.survey.curved ? seconds_across_curve : area ? seconds_on_area : seconds_on_line;
  }
  return seconds;
}

}  // namespace windermere
