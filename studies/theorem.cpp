#include "studies/studies.hpp"

#include "core/operators/capabilities.hpp"
#include "properties/semilinear/fan.hpp"

namespace windermere::studies {
namespace {

bool is_below_one(const Fit& fit) { return fit.status == Fit::fitted && (fit.order - 1).is_negative(); }

bool obeys_the_bound(const Fit& fit) {
  const bool log_fits = (fit.order - 1).is_positive() || !fit.has_log || !(fit.log_power - 1).is_positive();
  return fit.status == Fit::zero || (fit.status == Fit::fitted && log_fits && !is_below_one(fit));
}

}  // namespace

TheoremCheck check_theorem(const Fits& fits, const Model& model, const Problem& problem) {
  TheoremCheck check{.broken_assumptions = broken_assumptions(model, problem)};
  bool obeyed = true;
  bool above_floor = false;
  for (const auto& [name, fit] : fits) {
    if (fit.obstacle == Fit::plateau) return {TheoremCheck::plateau, {}, {}, {}, check.broken_assumptions};
    if (fit.stiff_above) return {TheoremCheck::stiff, *fit.stiff_above, {}, {}, check.broken_assumptions};
    const bool covered = name == "bulk" || name == "surface";
    if (is_below_one(fit) && covered) check.slow.push_back(name);
    if (is_below_one(fit) && name.ends_with("_gradient")) check.slow_gradients.push_back(name);
    obeyed = obeyed && (!covered || obeys_the_bound(fit));
    above_floor = above_floor || fit.obstacle == Fit::mesh_floor;
  }
  const bool may_be_the_mesh = problem.exact && capability<Discretised>(model) != nullptr;
  if (above_floor || (may_be_the_mesh && !check.slow.empty()))
    return {TheoremCheck::mesh_error, {}, {}, {}, check.broken_assumptions};
  check.finding = !check.slow.empty() ? TheoremCheck::disagrees
                  : obeyed            ? TheoremCheck::agrees
                                      : TheoremCheck::undecided;
  return check;
}

}  // namespace windermere::studies
