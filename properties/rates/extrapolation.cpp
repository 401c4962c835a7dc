#include "properties/rates/expansion.hpp"

#include <algorithm>
#include <cmath>

namespace windermere {
namespace {

constexpr double slowest_contraction = 0.9;

/// The last entry of a column of estimates, widened by what its neighbours say of its error. `expected` is
/// the factor by which that error should fall from one entry to the next.
Real judged_estimate(const Reals& column, const Real& level_below, double expected) {
  const std::size_t size = column.size();
  Real estimate = column[size - 1];
  const Real last = estimate.midpoint() - column[size - 2].midpoint();
  const Real before = column[size - 2].midpoint() - column[size - 3].midpoint();
  if (!(estimate + column[size - 2] + column[size - 3]).is_finite()) return Real::unknown();
  const double seen = before.contains_zero() ? 0 : (last / before).to_double();
  const double contraction = std::clamp(seen, expected, std::max(expected, slowest_contraction));
  // What is left of a geometric series, after a step that is not small by chance.
  const Real step = max(abs(last), abs(before) * Real(expected));
  estimate.widen(max(2 * step * Real(std::max(1.0, contraction / (1 - contraction))),
                     abs(estimate.midpoint() - level_below.midpoint())));
  return estimate;
}

void keep_narrower(Real& best, const Real& candidate) {
  if (candidate.is_finite() && candidate.radius().log2_magnitude() < best.radius().log2_magnitude())
    best = candidate;
}

void try_richardson(Real& best, Reals column, long quarters, int repeats) {
  for (long level = 0; column.size() > 3; ++level) {
    const auto power = [&](long at) { return quarters * (at / repeats + 1); };
    const Real factor = exp(log(Real(2)) * power(level) / 4);
    const Real below = column.back();
    for (std::size_t n = 0; n + 1 < column.size(); ++n)
      column[n] = column[n + 1] + (column[n + 1] - column[n]) / (factor - 1);
    column.pop_back();
    keep_narrower(best,
                  judged_estimate(column, below, std::exp2(static_cast<double>(-power(level + 1)) / 4)));
  }
}

void try_wynn(Real& best, Reals column) {
  Reals older(column.size() + 1);
  for (long level = 1; column.size() > 3; ++level) {
    Reals next;
    for (std::size_t n = 0; n + 1 < column.size(); ++n)
      next.push_back(older[n + 1] + 1 / (column[n + 1] - column[n]));
    if (level % 2 == 0) keep_narrower(best, judged_estimate(next, older.back(), 0.5));
    older = std::exchange(column, std::move(next));
  }
}

}  // namespace

Real extrapolate(const Reals& sequence, int logs) {
  if (sequence.size() < 3) return Real::unknown();
  Real best = judged_estimate(sequence, sequence.back(), std::exp2(-0.25));
  for (const long quarters : {1, 2, 4}) {
    for (int repeats = 1; repeats <= logs + 1; ++repeats) try_richardson(best, sequence, quarters, repeats);
  }
  // From steps that grow, Wynn's method would give the value that the sequence is leaving.
  const Reals steps = differences(sequence);
  if ((abs(steps.back()) - abs(steps[steps.size() - 2])).is_negative()) try_wynn(best, sequence);
  return best;
}

Reals differences(const Reals& sequence) {
  Reals result;
  for (std::size_t n = 0; n + 1 < sequence.size(); ++n) result.push_back(sequence[n + 1] - sequence[n]);
  return result;
}

}  // namespace windermere
