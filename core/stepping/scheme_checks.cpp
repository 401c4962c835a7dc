#include "core/stepping/scheme_checks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/language/calculus.hpp"
#include "core/schemes/stepper.hpp"
#include "core/stepping/disturbance.hpp"
#include "core/support/text.hpp"

namespace windermere {
namespace {

constexpr long longest_trial = 128;  // steps; a slower instability shows when two runs are compared
// A stable scheme may magnify a rough state in its first steps, so growth must also go on in the later ones.
constexpr double least_total_bits = 8;
constexpr double least_late_bits = 4;
constexpr double certain_bits = 200;  // the trial ends before double overflows

ForcingShape shape_of(const Problem& problem, const Expr& f) {
  const bool sources = problem.exact != nullptr;
  return {sources || !is_literal(f, 0), sources || mentions(f, "t"), mentions(f, "u"), mentions(f, "v")};
}

/// Whether it changes with an unknown from point to point, and not only through an integral.
bool is_local(const Expr& f) {
  if ((f->depends & on_unknown) == 0 || f->is_call("integral")) return false;
  return f->args.empty() || std::ranges::any_of(f->args, is_local);
}

/// Whether it multiplies unknowns, or takes a function of one, and so makes ever higher modes of any.
bool spreads_modes(const Expr& f) {
  if (!is_local(f) || f->is_call("dn")) return false;
  return f->op == Op::call || f->op == Op::power || (f->op == Op::divide && is_local(f->args[1])) ||
         (f->op == Op::multiply && std::ranges::all_of(f->args, is_local)) ||
         std::ranges::any_of(f->args, spreads_modes);
}

HighModes high_modes(const Problem& problem, const Grids& grids) {
  HighModes modes = unbounded_parts(grids);
  modes.flux = modes.surface && grids.coarsest.angular > 0 && mentions(problem.f2, "dn") &&
               (spreads_modes(problem.f1) || spreads_modes(problem.f2));
  return modes;
}

[[noreturn]] void refuse(const Scheme& scheme, const std::string& cause) {
  const std::string origin =
      scheme.built_in || scheme.short_form ? excerpt(scheme.name) : scheme.step->origin;
  throw FaultyScheme(origin + ": " + cause);
}

double log2_norm(const Grid& grid, const Fields& z) { return norm(grid, z).log2_magnitude(); }

}  // namespace

HighModes unbounded_parts(const Grids& grids) {
  return {grids.coarsest.radial > 0, grids.surface_time > 0 && std::isfinite(grids.surface_time)};
}

void require_consistent(const Scheme& scheme, const Problem& problem) {
  if (scheme.short_form || scheme.built_in) return;
  const std::string cause =
      inconsistency(scheme, shape_of(problem, problem.f1), shape_of(problem, problem.f2)).value_or("");
  if (!cause.empty()) refuse(scheme, "the step is not consistent: " + cause);
}

void require_sound_scheme(const Setting& setting, const Problem& problem, const Grids& grids) {
  const Scheme& scheme = setting.scheme();
  for (const Scheme* part = &scheme; part != nullptr && !part->short_form; part = part->start.get()) {
    const ContextScope scope(Context{});
    const std::optional<Place> place =
        plan_step({nullptr, *part}, setting.t_max() * typical_step()).needs_trace;
    if (place && !setting.model().has_trace()) {
      place->fail(
          "this needs the trace of a vector that has none on a mesh or on matrices: there F1, Am x and A0 x "
          "have no boundary values");
    }
  }
  const std::string unstable = instability(scheme, high_modes(problem, grids));
  // Am of an explicit stage magnifies the stage's boundary values, and the probe then sees no slope.
  if (unstable.empty() || !scheme.step->mention("Am")) require_consistent(scheme, problem);
  if (!unstable.empty()) refuse(scheme, unstable);
}

void require_stable_step(const Grid& grid, const Scheme& scheme, const Stepper& stepper, const Scalar& tau,
                         long steps) {
  if (scheme.built_in || scheme.has_V) return;
  States states(scheme.step->depth + 1, rough_state(grid));
  std::vector<Fields> path{states.front()};
  const double first = log2_norm(grid, path.front());
  double last = first;
  while (std::ssize(path) <= std::clamp(steps, 2L, longest_trial) && last < first + certain_bits) {
    check_interrupt();
    const Scalar t = Scalar(std::min(std::ssize(path) - 1, steps - 1)) * tau;
    states.push_front(path.emplace_back(stepper.once(t, states, constant_source({}))));
    states.pop_back();
    last = log2_norm(grid, path.back());
  }
  const long count = std::ssize(path) - 1;
  const Fields& middle = path[count / 2];
  const long late = count - count / 2;
  const double before = log2_norm(grid, middle);
  if (!(last > first + least_total_bits && last > before + least_late_bits)) return;
  const Operator flow = Setting(nullptr, {}).at_time("flow", Scalar(late) * tau);
  if (!(last > log2_norm(grid, prepare(grid, flow)(middle)) + least_late_bits)) return;
  refuse(scheme,
         fmt::format("the scheme is unstable in the high modes at this step size: with F = 0, each step "
                     "multiplies a rough state by about {}, and the true flow does not. An explicit step "
                     "of Am, A0 or B needs tau below about 2 over the operator's norm",
                     real_power(2, Real((last - before) / static_cast<double>(late))).to_string(2)));
}

}  // namespace windermere
