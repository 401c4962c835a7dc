#include "core/stepping/reference_plan.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/stepping/collocation.hpp"
#include "core/stepping/convergence.hpp"

namespace windermere {
namespace {

constexpr double small_system_nodes = 64;  // up to here, a reference can afford more levels and digits
// In evaluations of F, at about 14 digits: the graded start, and a panel that needs all its iterations.
constexpr double graded_evaluations = 3000;
constexpr double panel_evaluations = 150;

bool is_small_system(const Grids& grids) {
  return grids.coarsest.radial == 0 && grids.effort(grids.coarsest).nodes <= small_system_nodes;
}

/// Polynomials in time do not follow a kink that the solution crosses at each point at another time. And
/// where a kink in space limits the grids to a few digits, the cheaper reference has enough.
bool suits_collocation(const Demands& demands) {
  const auto limits_the_grid = [&demands](const Demand& part) {
    return part.survey.broken && (demands.feedback || part.role != Demand::start);
  };
  return !demands.kink_in_unknown && std::ranges::none_of(demands.parts, limits_the_grid);
}

}  // namespace

ReferencePlan ReferencePlan::following(const TimeScales& found, double tau, long steps) const {
  constexpr double fast_ratio = 8;     // F is fast if it needs so many times the planned substeps
  constexpr int levels_when_fast = 4;  // the substeps are then short for all else
  const double length = collocates ? tau * static_cast<double>(steps) / Collocation::longest_panel : tau;
  const double needed = std::min(std::ceil(length / found.shortest), 1e15);
  const bool dominates = !collocates && needed > fast_ratio * static_cast<double>(substeps);
  return {std::max(substeps, static_cast<long>(needed)), dominates ? levels_when_fast : levels, found,
          collocates};
}

double ReferencePlan::passes(long steps) const {
  const auto breaks = static_cast<double>(scales.breaks.size());
  if (collocates) {
    const double evaluations =
        graded_evaluations * (1 + breaks) + panel_evaluations * static_cast<double>(substeps);
    return 2 + evaluations / static_cast<double>(steps);
  }
  const double stretches = 1 + breaks / static_cast<double>(steps);
  return 1 + stretches * static_cast<double>(substeps) * (std::exp2(levels) - 1);
}

ReferencePlan outline_reference(const Discretisation& discretisation, long steps, int digits) {
  const Problem& problem = discretisation.problem();
  if (problem.exact) return {};
  if (((problem.f1->depends | problem.f2->depends) & ~on_position) == 0) return {1, 1};
  if (suits_collocation(discretisation.demands())) return {.substeps = 1, .collocates = true};
  const Grids& grids = discretisation.grids();
  const int levels = digits <= 4 || grids.double_only ? 4 : is_small_system(grids) && digits > 8 ? 7 : 5;
  const long least_steps = digits <= 4 || grids.double_only ? 32 : 64;
  return {(least_steps + steps - 1) / steps, levels};
}

ReferencePlan plan_reference(const Discretisation& discretisation, long steps, int digits) {
  ReferencePlan outline = outline_reference(discretisation, steps, digits);
  if (!outline.collocates && !outline.extrapolates()) return outline;
  const double tau = discretisation.setting().t_max().ball().to_double() / static_cast<double>(steps);
  const auto scales = discretisation.time_scales();
  ReferencePlan result = outline.following(*scales, tau, steps);
  try {
    require_feasible(discretisation, result.passes(steps) * static_cast<double>(steps));
  } catch (const TooLarge&) {
    if (result.substeps == outline.substeps) throw;
    throw TooLarge(
        fmt::format("f1 or f2 changes within a time of {:.2g}, too fast for a reference run to follow; "
                    "give 'exact', or use solve",
                    scales->shortest));
  }
  return result;
}

int reference_digits(const Discretisation& discretisation, const ReferencePlan& plan) {
  const bool small = is_small_system(discretisation.grids());
  if (plan.collocates) return small ? 30 : 14;
  return !plan.extrapolates() ? limits::digits : small ? 20 : 8;
}

}  // namespace windermere
