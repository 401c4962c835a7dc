#include "core/stepping/convergence.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/numbers/decimal.hpp"
#include "core/stepping/resolution.hpp"

namespace windermere {
namespace {

constexpr std::size_t most_runs = 8;

Real rounding(const Attempt& run, double units) {
  if (std::isinf(run.log2_scale)) return {};
  return ldexp(Real(units), std::lround(run.log2_scale) - run.resolution.arithmetic.bits());
}

class Search {
 public:
  Search(const Discretisation& problem, const Measurement& task) : task_(task), planner_(problem, task) {}

  Refined result() {
    runs_.push_back(planner_.measure(planner_.first_resolution()));
    for (Resolution next = planner_.finer(runs_);;) {
      runs_.push_back(planner_.measure(next));
      Reals values = with_radii();
      const bool confirmed = is_resolved(values) || runs_.size() >= 3;
      const double missing = missing_bits(values);
      if (last().double_only || (confirmed && missing <= 0)) return verdict(std::move(values));
      if (missing > 0 && last_tail() <= last().log2_scale - planner_.depth())
        planner_.deepen(std::min(missing + 4, planner_.value_bits() + 64));
      next = planner_.finer(runs_);
      if (confirmed && (runs_.size() >= most_runs || !planner_.worth_trying(next, runs_)))
        return verdict(std::move(values));
    }
  }

 private:
  [[nodiscard]] const Attempt& last() const { return runs_.back(); }
  [[nodiscard]] double last_tail() const { return std::max(last().tails.radial, last().tails.angular); }
  [[nodiscard]] std::size_t judged() const { return std::min(task_.judged, last().values.size()); }

  /// Whether all that the last grid leaves out lies below the digits of the smallest value.
  [[nodiscard]] bool is_resolved(const Reals& values) const {
    if (last().resolution.radial == 0) return true;
    double smallest = last().log2_scale;
    for (std::size_t i = 0; i < judged(); ++i) {
      if (!values[i].contains_zero()) smallest = std::min(smallest, values[i].log2_magnitude());
    }
    return !planner_.is_rough() &&
           last_tail() <= std::max(smallest - planner_.value_bits(), last().log2_scale - planner_.depth());
  }

  /// How far value i moved in the run that lies so many before the last.
  [[nodiscard]] Real change(std::size_t i, std::size_t back) const {
    const Attempt& run = runs_[runs_.size() - 1 - back];
    return abs(run.values.at(i).midpoint() - runs_[runs_.size() - 2 - back].values.at(i).midpoint());
  }

  /// The last values, widened by twice their last change. Where the grid is not known to be fine enough, by
  /// four times that and the change before; and by three times as much if the changes do not halve.
  [[nodiscard]] Reals with_radii() const {
    const PrecisionScope precision(last().resolution.arithmetic.ball_bits());
    const auto radial = static_cast<double>(last().resolution.radial);
    Reals values = last().values;
    for (std::size_t i = 0; i < values.size(); ++i)
      values[i].widen(2 * change(i, 0) +
                      rounding(last(), 8 * (static_cast<double>(task_.steps) + radial * radial)));
    if (is_resolved(values) || runs_.size() < 3) return values;
    for (std::size_t i = 0; i < values.size(); ++i) {
      const bool halves = (change(i, 1) - 2 * change(i, 0)).is_positive();
      values[i].widen(halves ? 2 * change(i, 0) + change(i, 1) : 10 * change(i, 0) + 3 * change(i, 1));
    }
    return values;
  }

  /// Whether most of a value's radius is the measurement's own, so that no grid would shrink it.
  [[nodiscard]] bool is_own(const Reals& values, std::size_t i) const {
    return values[i].radius().log2_magnitude() <= last().values[i].radius().log2_magnitude() + 1;
  }

  /// The bits that the worst value lacks. Zeros count as known once they lie that far below the solution; if
  /// there is nothing else, twice as far.
  [[nodiscard]] double missing_bits(const Reals& values) const {
    const auto end = values.begin() + static_cast<long>(judged());
    const bool all_zero = std::all_of(values.begin(), end, [](const Real& x) { return x.contains_zero(); });
    const double bits = planner_.value_bits();
    double missing = 0;
    for (std::size_t i = 0; i < judged(); ++i) {
      const double size =
          values[i].contains_zero() ? last().log2_scale - (all_zero ? bits : 0) : values[i].log2_magnitude();
      if (!is_own(values, i))
        missing = std::max(missing, values[i].radius().log2_magnitude() - (size - bits));
    }
    return missing;
  }

  [[nodiscard]] Refined verdict(Reals values) const {
    if (last().double_only) return {std::move(values), Trust::double_only, "the model works in double"};
    int reached = task_.digits;
    for (std::size_t i = 0; i < judged(); ++i) {
      if (!is_own(values, i))
        reached = std::min(reached, digits_reached(values[i], last().log2_scale, task_.digits));
    }
    if (reached == task_.digits)
      return {std::move(values), Trust::approximated, "the errors are estimated from runs on two grids"};
    const Resolution& grid = last().resolution;
    return {
        std::move(values), Trust::unresolved,
        fmt::format("{} for the digits asked for: runs with up to {} radial and {} angular modes agree to {}",
                    planner_.is_rough() ? "the data are too rough" : "the grid would be too large",
                    std::max<std::size_t>(grid.radial, 1), std::max<std::size_t>(grid.angular, 1),
                    reached == 0   ? "no digit"
                    : reached == 1 ? "1 digit"
                                   : fmt::format("{} digits", reached))};
  }

  const Measurement& task_;
  Planner planner_;
  std::vector<Attempt> runs_;
};

/// A mesh has one grid. Its solvers are taken to lose ten bits, and a gradient as many as 1/h has.
Refined in_double(const Discretisation& problem, const Measurement& task) {
  const Resolution at = problem.grids().coarsest;
  Attempt run = Planner(problem, task).measure(at);
  const double units = 1024 * std::sqrt(problem.grids().effort(at).nodes * static_cast<double>(task.steps));
  for (Real& value : run.values) value.widen(rounding(run, units));
  return {std::move(run.values), Trust::double_only, "a mesh is computed in double"};
}

}  // namespace

int digits_reached(const Real& value, double log2_scale, int digits) {
  if (!value.contains_zero() || value.is_zero()) return correct_digits(value, digits);
  // A ball that holds zero only because it is wide says nothing.
  const double below = std::floor((log2_scale - value.log2_magnitude()) * std::log10(2.0));
  return below < std::min(digits, 8) ? 0 : static_cast<int>(std::min<double>(below, digits));
}

Refined converge(const Discretisation& problem, const Measurement& measurement) {
  require_feasible(problem, measurement.passes * static_cast<double>(measurement.steps));
  try {
    return problem.grids().double_only ? in_double(problem, measurement)
                                       : Search(problem, measurement).result();
  } catch (const NotFinite&) {
    throw InputError("the problem's data or operators are too large to compute with");
  }
}

void require_feasible(const Discretisation& problem, double steps) {
  // A mesh has no finer grid to follow, and its size is the user's own choice.
  if (problem.seconds(problem.grids().coarsest, steps) >
      (problem.grids().double_only ? 50 : 1) * limits::run_seconds)
    throw TooLarge(fmt::format("a run of {:.3g} steps is too large to finish; take a larger step", steps));
}

}  // namespace windermere
