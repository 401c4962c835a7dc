#include "properties/semilinear/fan_sum.hpp"

namespace windermere {

FanMaps::FanMaps(const Grid& grid, const Setting& setting, const Scalar& step)
    : tau(step.ball()),
      split(prepare(grid, setting.at_time("split", step))),
      flow(prepare_flow(grid, step)),
      flow_integral(prepare_flow_integral(grid, step)) {}

FanStep::FanStep(const FanMaps& maps, const Fields& U, Fields G, const Fields& next_U, const Fields& computed)
    : forcing(std::move(G)), kicked(U + maps.tau * forcing), mismatch(forcing - computed) {
  const Fields stepped = maps.split(kicked);
  const Fields flowed = maps.flow(U);
  const Fields pushed = maps.flow(maps.tau * forcing);
  const Fields forced = maps.flow_integral(forcing);
  local = next_U - stepped;
  defects = {flowed + pushed - stepped, forced - pushed, next_U - flowed - forced};
}

void FanSum::add(const FanMaps& maps, FanStep step) {
  for (std::size_t k = 0; k < deltas_.size(); ++k)
    deltas_.at(k) = maps.split(deltas_.at(k) + last_.defects.at(k));
  feedback_ = maps.split(feedback_ + maps.tau * step.mismatch);
  last_ = std::move(step);
}

FanCheck::FanCheck(const Run& run, const FanMaps& maps, const FlowQuadrature* rule, Real tolerance)
    : run_(run), maps_(maps), rule_(rule), tolerance_(std::move(tolerance)) {}

void FanCheck::compare(long n, const FanSum& sum, const Fields& error) {
  const Grid& grid = run_.grid();
  const FanStep& step = sum.last();
  const Fields terms = step.local + sum.deltas()[0] + sum.deltas()[1] + delta3_ + sum.feedback();
  residual_ = max(residual_, norm(grid, error - terms));
  error_ = max(error_, norm(grid, error));
  scale_ = max(scale_, max(error_, norm(grid, step.kicked) + maps_.tau * norm(grid, step.forcing)));
  if (rule_ != nullptr && n < run_.steps()) delta3_ = maps_.split(delta3_) + integrated(n - 1, step);
}

Fields FanCheck::integrated(long i, const FanStep& step) {
  const Grid& grid = run_.grid();
  const Scalar start = run_.time(i);
  const auto by_rule = [&](int level) {
    return maps_.split(rule_->integral(
        level, [&](const Scalar& s) { return run_.dynamics().along_exact(start + s) - step.forcing; }));
  };
  const Fields closed = maps_.split(step.defects[2]);
  const Real allowed =
      max(max(tolerance_ * error_ / run_.steps(), excused_), ldexp(scale_, 6 - grid.arithmetic().bits()));
  Fields value = by_rule(level_);
  Real change = Real::unknown();
  for (int level = level_;; ++level) {
    const Real gap = norm(grid, value - closed);
    if (!(gap - allowed).is_positive()) {
      level_ = level;
      return value;
    }
    if (!rule_->has(level + 1)) {
      excused_ = 4 * gap;
      doubt_ = max(doubt_, change.is_finite() ? change : gap);
      return value;
    }
    const Fields finer = by_rule(level + 1);
    change = norm(grid, finer - value);
    value = finer;
  }
}

}  // namespace windermere
