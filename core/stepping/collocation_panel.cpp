#include "core/stepping/collocation_panel.hpp"

#include <algorithm>

#include "core/support/context.hpp"
#include "core/support/transformed.hpp"

namespace windermere {
namespace {

constexpr std::size_t kept_lengths = 2;  // a length that failed is tried again after the one below it
constexpr int panel_patience = 6;        // a shorter panel is cheaper than a slow iteration
constexpr double settled_tail_bits = 3;  // a tail so far above the residual is no longer the iteration's
constexpr double decay_bits = 2;         // from one Chebyshev coefficient to the next, at least

}  // namespace

PanelSolver::PanelSolver(const Dynamics& dynamics, std::size_t stages)
    : dynamics_(dynamics),
      stages_(stages),
      rule_(RadauRule::of(stages)),
      integrals_(rule_->integrals, dynamics.grid().arithmetic()),
      to_modes_(rule_->to_modes, dynamics.grid().arithmetic()),
      from_modes_(rule_->from_modes, dynamics.grid().arithmetic()),
      last_coefficients_(rule_->last_coefficients, dynamics.grid().arithmetic()),
      A0_(dynamics.grid().leaf(Leaf::generator(Space::bulk))),
      B_(dynamics.grid().leaf(Leaf::generator(Space::surface))),
      D0_(dynamics.grid().leaf(Leaf::extension())) {
  for (std::size_t i = 0; i < layouts_.size(); ++i) {
    const std::size_t size = dynamics.grid().size(i == 0 ? Space::bulk : Space::surface);
    layouts_.at(i) = {size, transposition(stages, size), transposition(size, stages)};
  }
}

Blocks PanelSolver::stacked(const std::vector<Fields>& stages) const {
  const auto stack = [&](const Layout& layout, Block Fields::*part) {
    return gathered(joined(transformed(stages, part), layout.size), layout.by_entries);
  };
  return {stack(layouts_[0], &Fields::bulk), stack(layouts_[1], &Fields::surface)};
}

std::vector<Fields> PanelSolver::unstacked(const Blocks& stack) const {
  const Block bulk = gathered(stack[0], layouts_[0].by_stages);
  const Block surface = gathered(stack[1], layouts_[1].by_stages);
  std::vector<Fields> stages;
  for (std::size_t i = 0; i < stages_; ++i) {
    stages.push_back({sliced(bulk, i * layouts_[0].size, layouts_[0].size),
                      sliced(surface, i * layouts_[1].size, layouts_[1].size)});
  }
  return stages;
}

const PanelSolver::Resolvents& PanelSolver::resolvents_for(const Scalar& length) {
  for (const auto& [known, resolvents] : prepared_) {
    if (known.identical(length.ball())) return resolvents;
  }
  Resolvents resolvents;
  for (const Complex& d : rule_->eigenvalues) {
    check_interrupt();
    resolvents.push_back({dynamics_.grid().resolvent(Space::bulk, length.ball() * d),
                          dynamics_.grid().resolvent(Space::surface, length.ball() * d)});
  }
  if (prepared_.size() == kept_lengths) prepared_.pop_front();
  return prepared_.emplace_back(length.ball(), std::move(resolvents)).second;
}

Blocks PanelSolver::correction(const Resolvents& resolvents, const Blocks& residual) const {
  std::vector<Fields> modes = unstacked({to_modes_ * residual[0], to_modes_ * residual[1]});
  for (std::size_t pair = 0; pair < resolvents.size(); ++pair) {
    Fields& re = modes[2 * pair];
    Fields& im = modes[2 * pair + 1];
    // (I − h G)⁻¹ (x, y) = ((I − h A0)⁻¹ (x − D0 v) + D0 v, v), with v = (I − h B)⁻¹ y.
    const std::array v = resolvents[pair][1]({re.surface, im.surface});
    const std::array lifted{D0_(v[0]), D0_(v[1])};
    const std::array w = resolvents[pair][0]({re.bulk - lifted[0], im.bulk - lifted[1]});
    re = {w[0] + lifted[0], v[0]};
    im = {w[1] + lifted[1], v[1]};
  }
  const Blocks solved = stacked(modes);
  return {from_modes_ * solved[0], from_modes_ * solved[1]};
}

double PanelSolver::log2_tail(const Blocks& stages, const Blocks& start) const {
  return log2_largest(
             {last_coefficients_ * (stages[0] - start[0]), last_coefficients_ * (stages[1] - start[1])}) -
         decay_bits;
}

Panel PanelSolver::solve(const Scalar& begin, const Scalar& length, const Real& early, const Fields& z,
                         const PanelGoal& goal) {
  const Resolvents& resolvents = resolvents_for(length);
  std::vector<Scalar> times;
  for (std::size_t i = 1; i <= stages_; ++i) {
    const Real t = begin.ball() + length.ball() * rule_->points[i];
    times.emplace_back((i == stages_ ? t - early : t).midpoint());
  }
  const Blocks start = stacked(std::vector(stages_, z));
  const auto corrected = [&](const Blocks& stack) {
    std::vector<Fields> slopes = unstacked(stack);
    for (std::size_t i = 0; i < stages_; ++i) {
      const Fields& stage = slopes[i];
      dynamics_.require_bounded(times[i], stage);
      slopes[i] =
          Fields{A0_(stage.bulk - D0_(stage.surface)), B_(stage.surface)} + dynamics_.F(times[i], stage);
    }
    Blocks residual = stacked(slopes);
    for (std::size_t i = 0; i < residual.size(); ++i)
      residual[i] = (start[i] - stack[i]) + length.ball() * (integrals_ * residual[i]);
    const Blocks change = correction(resolvents, residual);
    return Blocks{stack[0] + change[0], stack[1] + change[1]};
  };
  const auto is_futile = [&](const FixedPoint& now) {
    const double tail = log2_tail(now.value, start);
    return tail > std::max(goal.log2_scale, log2_largest(now.value)) - goal.bits &&
           tail > now.log2_residual + settled_tail_bits;
  };
  FixedPoint found = solve_fixed_point(
      corrected, start,
      {goal.bits, goal.log2_scale, dynamics_.grid().arithmetic(), panel_patience, is_futile});
  // Plain turns, since the secants are fitted to the large parts. They end if they begin to spoil those.
  const double tolerance =
      std::max(std::max(goal.log2_scale, log2_largest(found.value)) - goal.bits, found.log2_residual);
  for (; found.converged && found.iterations < goal.least_turns; ++found.iterations) {
    Blocks next = corrected(found.value);
    if (log2_largest({next[0] - found.value[0], next[1] - found.value[1]}) > tolerance + settled_tail_bits)
      break;
    found.value = std::move(next);
  }
  Panel panel{unstacked(found.value),
              found.converged,
              std::max(log2_tail(found.value, start), found.log2_residual),
              found.log2_residual,
              log2_largest(found.value),
              found.iterations};
  panel.values.insert(panel.values.begin(), z);
  return panel;
}

}  // namespace windermere
