#include "core/stepping/reference.hpp"

#include <algorithm>

#include "core/stepping/collocation.hpp"
#include "core/support/transformed.hpp"

namespace windermere {

Step exponential_euler_step(const Grid& grid, const Scalar& step) {
  // w = u − D0 v solves w' = A0 w + f1 − D0 v', and v'(s) = S(s)(B v + f2).
  return
      [tau = step.ball(), T0 = grid.leaf(Leaf::semigroup(Space::bulk, step)),
       S = grid.leaf(Leaf::semigroup(Space::surface, step)), B = grid.leaf(Leaf::generator(Space::surface)),
       D0 = grid.leaf(Leaf::extension()), bulk_phi1 = grid.leaf(Leaf::of("phi1", Space::bulk, step)),
       surface_phi1 = grid.leaf(Leaf::of("phi1", Space::surface, step)),
       W = grid.leaf(Leaf::convolution(step))](const Fields& z, const Fields& f) {
        const Block v = S(z.surface) + tau * surface_phi1(f.surface);
        const Block forced = tau * bulk_phi1(f.bulk) - W(B(z.surface) + f.surface);
        return Fields{T0(z.bulk - D0(z.surface)) + forced + D0(v), v};
      };
}

Reference::Reference(Run& run, const ReferencePlan& plan)
    : run_(run),
      breaks_(plan.scales.breaks),
      break_tolerance_(break_tolerance(run.time(run.steps()).ball())),
      value_(run.dynamics().initial()) {
  if (plan.collocates)
    collocation_ = std::make_shared<Collocation>(run.dynamics(), run.time(run.steps()), plan.scales,
                                                 run.options().bits, run.options().disturbed);
  if (run.options().disturbed && run.dynamics().start() == nullptr) value_ = Disturbance(run.grid())(value_);
  for (int level = 0; level < plan.levels; ++level) {
    const long substeps = plan.substeps << level;
    levels_.push_back({substeps, exponential_euler_step(run.grid(), run.tau() / Scalar(substeps)), value_});
  }
}

void Reference::cross(const Scalar& begin, const Scalar& end, bool after_break, bool whole_step) {
  const Dynamics& dynamics = run_.dynamics();
  // The finest level goes first: it is the one that can tell when a solution ends.
  for (std::size_t i = levels_.size(); i-- > 0;) {
    Level& level = levels_[i];
    const Scalar h = (end - begin) / Scalar(level.substeps);
    const Step own = whole_step ? Step() : exponential_euler_step(run_.grid(), h);
    for (long n = 0; n < level.substeps; ++n) {
      check_interrupt();
      const Scalar t = begin + Scalar(n) * h;
      const Fields f = dynamics.F(n == 0 && after_break ? t + Scalar(2 * break_tolerance_) : t, level.z);
      level.z = (whole_step ? level.step : own)(level.z, f);
      dynamics.require_bounded(t + h, level.z);
    }
  }
}

void Reference::advance() {
  try {
    if (collocation_) {
      const Real before = collocation_->error();
      value_ = collocation_->at(run_.time(++steps_done_));
      run_.add_slack((collocation_->error() - before).midpoint());
    } else {
      advance_levels();
    }
  } catch (const BlowUp& error) {
    throw BlowUp(std::string("in the refined run that serves as the reference, ") + error.what());
  }
  run_.watch(value_);
}

void Reference::advance_levels() {
  Scalar begin = run_.time(steps_done_);
  const Scalar end = run_.time(++steps_done_);
  const auto break_before = [this](const Real& t) {
    return breaks_passed_ < breaks_.size() && (breaks_[breaks_passed_] - t).is_negative();
  };
  for (bool first = true;; first = false) {
    bool after_break = false;
    for (; break_before(begin.ball() + break_tolerance_); ++breaks_passed_) after_break = true;
    const bool last = !break_before(end.ball() - break_tolerance_);
    const Scalar next = last ? end : Scalar(breaks_[breaks_passed_]);
    cross(begin, next, after_break, first && last);
    if (last) break;
    begin = next;
  }
  extrapolate();
}

void Reference::extrapolate() {
  // Neville's scheme: after turn j, entry i ≥ j is free of the powers up to j of the step.
  std::vector<Fields> table = transformed(levels_, &Level::z);
  for (std::size_t j = 1; j < table.size(); ++j) {
    const Real weight = 1 / Real((1L << j) - 1);
    for (std::size_t i = table.size() - 1; i >= j; --i)
      table[i] = table[i] + weight * (table[i] - table[i - 1]);
  }
  value_ = table.back();
  if (table.size() > 1) last_change_ = value_ - table[table.size() - 2];
}

}  // namespace windermere
