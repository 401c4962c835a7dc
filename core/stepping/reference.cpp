#include "core/stepping/reference.hpp"

#include <algorithm>

#include "core/support/transformed.hpp"

namespace windermere {

ReferencePlan ReferencePlan::following(const TimeScales& scales, double tau) const {
  constexpr double fast_ratio = 8;     // F is fast if it needs so many times the planned substeps
  constexpr int levels_when_fast = 4;  // the substeps are then short for all else
  const double needed = std::min(std::ceil(tau / scales.shortest), 1e15);
  const bool dominates = needed > fast_ratio * static_cast<double>(substeps);
  return {std::max(substeps, static_cast<long>(needed)), dominates ? levels_when_fast : levels,
          scales.breaks};
}

double ReferencePlan::passes(long steps) const {
  const double stretches = 1 + static_cast<double>(breaks.size()) / static_cast<double>(steps);
  return 1 + stretches * static_cast<double>(substeps) * (std::exp2(levels) - 1);
}

Reference::Reference(Run& run, ReferencePlan plan)
    : run_(run),
      breaks_(std::move(plan.breaks)),
      break_tolerance_(ldexp(run.time(run.steps()).ball(), -std::min(working_bits() - 16, break_bits))),
      value_(run.dynamics().initial()) {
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
  run_.watch(value_);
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
