#include "core/stepping/convergence.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/numbers/decimal.hpp"
#include "core/stepping/nodal_formula.hpp"

namespace windermere {
namespace {

constexpr int spare_digits = 2;
constexpr double most_seconds = 1800;  // of one run
constexpr double most_bytes = 4e8;
constexpr double patience = 1.5;  // seconds for a run that does not promise to reach the digits
constexpr double fast_decay = 7;  // bits that a doubling gains, at least, on smooth data
constexpr std::size_t most_modes = 2048;
constexpr int most_runs = 8;

/// One run: what it measured, and how well its grid did.
struct Attempt {
  Resolution resolution;
  Reals values;
  Tails tails;
  double log2_scale = -INFINITY;
  bool double_only = false;
};

/// The next of …, 15, 16, 18, …, 30, 32, 36, …, so that rungs meet the same grids.
std::size_t standard_size(double size) {
  const double spacing = std::exp2(std::max(0.0, std::floor(std::log2(size)) - 3));
  return static_cast<std::size_t>(std::ceil(size / spacing) * spacing);
}

std::size_t scaled_size(std::size_t size, double factor) {
  return size == 0 ? 0 : standard_size(static_cast<double>(size) * factor);
}

class Search {
 public:
  Search(const Discretisation& problem, const Measurement& task)
      : problem_(problem),
        task_(task),
        digit_bits_(static_cast<double>(bits_for_digits(task.digits + spare_digits))),
        depth_(digit_bits_ + std::log2(static_cast<double>(task.steps)) + 2) {}

  Refined result() {
    if (problem_.grids().double_only) return in_double();
    for (Resolution resolution = first_resolution();;) {
      attempts_.push_back(attempt_twice(resolution));
      if (attempts_.size() == 1) {
        resolution = finer(attempts_.back());
        continue;
      }
      Reals values = with_radii();
      const bool confirmed = is_resolved(values) || attempts_.size() >= 3;
      const double missing = missing_bits(values);
      if (attempts_.back().double_only || (confirmed && missing <= 0)) return verdict(std::move(values));
      if (is_resolved(values)) depth_ += std::min(missing + 4, digit_bits_ + 64);
      resolution = finer(attempts_.back());
      if (confirmed && (attempts_.size() >= most_runs || !worth_trying(resolution, attempts_)))
        return verdict(std::move(values));
    }
  }

 private:
  [[nodiscard]] double steps() const { return static_cast<double>(task_.steps); }
  [[nodiscard]] double seconds(const Resolution& at) const {
    return problem_.seconds(at, task_.passes * steps());
  }

  /// Rounding errors add up over the steps, and a gradient magnifies them by the radial size squared.
  [[nodiscard]] Resolution with_arithmetic(Resolution at) const {
    const double guard = std::log2(steps()) / 2 + 2 * std::log2(static_cast<double>(at.radial) + 2) + 4;
    at.arithmetic = std::max(at.arithmetic, Arithmetic::with_bits(depth_ + guard));
    return at;
  }

  /// `count` steps of the size t_max/`parts`.
  [[nodiscard]] Attempt attempt(const Resolution& at, long parts, long count,
                                const std::function<Reals(Run&)>& measure) const {
    const ContextScope scope(Context{.bits = at.arithmetic.ball_bits(), .work_limit = INFINITY});
    if (!current_ || current_resolution_ != at) {
      current_.reset();
      current_ = problem_.at(at);
      current_resolution_ = at;
    }
    Run run(problem_.setting(), *current_, problem_.setting().t_max() / Scalar(parts), count);
    Reals values = measure(run);
    return {at, std::move(values), run.tails(), run.log2_scale(), context().trust == Trust::double_only};
  }

  /// A failure may be the fault of a coarse grid or of double, so it counts only if it happens again.
  [[nodiscard]] Attempt attempt_twice(const Resolution& at) const {
    try {
      return attempt(at, task_.steps, task_.steps, task_.measure);
    } catch (const NoValue&) {
      if (!fits(safer(at))) throw;
    } catch (const BlowUp&) {
      if (!fits(safer(at))) throw;
    }
    return attempt(safer(at), task_.steps, task_.steps, task_.measure);
  }

  static Resolution safer(const Resolution& at) {
    return {scaled_size(at.radial, 1.5), scaled_size(at.angular, 1.5),
            Arithmetic::with_bits(static_cast<double>(at.arithmetic.bits()) + 1)};
  }

  /// The first steps show the boundary layer, and a few long ones the angular modes that arise later.
  [[nodiscard]] Attempt pilot(const Resolution& at) const {
    const auto march = [](Run& run) {
      run.march([](long /*n*/, const Fields& /*z*/) {});
      return Reals();
    };
    Attempt start = attempt(at, task_.steps, std::min(task_.steps, 2L), march);
    try {
      const long parts = std::min(task_.steps, std::max(8L, task_.steps / 64));
      const Attempt whole = attempt(at, parts, parts, march);
      if (std::isinf(start.log2_scale) || whole.log2_scale < start.log2_scale + 16) {
        start.tails.angular = std::max(start.tails.angular, whole.tails.angular);
        start.log2_scale = std::max(start.log2_scale, whole.log2_scale);
      }
    } catch (const InputError&) {
      return start;  // long steps may fail where the real ones do not
    }
    return start;
  }

  [[nodiscard]] Resolution first_resolution() const {
    Resolution at = with_arithmetic(problem_.grids().coarsest);
    if (!fits(at)) throw TooLarge("this run is too large to finish; ask for fewer digits or a larger step");
    if (at.radial == 0) return at;
    for (std::vector<Attempt> pilots;;) {
      try {
        pilots.push_back(pilot(at));
      } catch (const NoValue&) {
        return at;  // the real run reports it
      } catch (const BlowUp&) {
        return at;
      }
      const Resolution next = grown(pilots.back(), 1);
      if (next.radial == at.radial && next.angular == at.angular) return at;
      if (!worth_trying(next, pilots))
        return pilots[pilots.size() - std::min<std::size_t>(pilots.size(), 3)].resolution;
      at = next;
    }
  }

  /// The factor on a size that should bring its tail down to the goal, if the decay is geometric.
  [[nodiscard]] double growth(double tail, double log2_scale) const {
    if (std::isinf(tail)) return 1;
    return std::max(1.0, depth_ / std::max(log2_scale - tail, 1.0));
  }

  [[nodiscard]] Resolution grown(const Attempt& last, double least_factor) const {
    const auto size = [&](std::size_t now, double tail) {
      const double factor = std::clamp(growth(tail, last.log2_scale), least_factor, 2.0);
      return factor > 1 ? scaled_size(now, factor) : now;
    };
    return with_arithmetic({size(last.resolution.radial, last.tails.radial),
                            size(last.resolution.angular, last.tails.angular), last.resolution.arithmetic});
  }

  /// Finer in every way, so that the difference of the two runs shows every kind of error.
  [[nodiscard]] Resolution finer(const Attempt& last) const {
    Resolution next = grown(last, problem_.has_kink() ? 1.5 : 1.1);
    const bool more_bits =
        attempts_.size() == 1 ? !next.arithmetic.is_double() || next.radial == 0 : next.radial == 0;
    if (more_bits) next.arithmetic = std::max(next.arithmetic, safer(last.resolution).arithmetic);
    return next;
  }

  [[nodiscard]] bool fits(const Resolution& at) const {
    return std::max(at.radial, at.angular) <= most_modes && at.arithmetic.limbs <= most_limbs &&
           seconds(at) <= most_seconds && problem_.bytes(at) <= most_bytes;
  }

  /// A long run is made only if the tails fall so fast that a grid which fits will reach the digits.
  [[nodiscard]] bool worth_trying(const Resolution& next, const std::vector<Attempt>& so_far) const {
    if (!fits(next)) return false;
    if (so_far.size() < 3 || seconds(next) <= patience) return true;
    const Attempt& now = so_far.back();
    const Attempt& before = so_far[so_far.size() - 2];
    Resolution needed = next;
    for (const auto& [size, tail] :
         {std::pair(&Resolution::radial, &Tails::radial), std::pair(&Resolution::angular, &Tails::angular)}) {
      const double lacking = now.tails.*tail - (now.log2_scale - depth_);
      const auto modes = static_cast<double>(now.resolution.*size);
      const double added = modes - static_cast<double>(before.resolution.*size);
      if (!(lacking > 0) || added <= 0) continue;
      const double gain = (before.tails.*tail - now.tails.*tail) / added;  // bits for each mode
      if (gain * modes / 2 < fast_decay) return false;
      needed.*size = static_cast<std::size_t>(modes + lacking / gain);
    }
    return fits(needed);
  }

  [[nodiscard]] std::size_t judged(const Reals& values) const {
    return std::min(task_.judged, values.size());
  }

  /// Whether all that the last grid leaves out lies below the digits of the smallest value.
  [[nodiscard]] bool is_resolved(const Reals& values) const {
    const Attempt& last = attempts_.back();
    if (last.resolution.radial == 0) return true;
    double smallest = last.log2_scale;
    for (std::size_t i = 0; i < judged(values); ++i) {
      if (!values[i].contains_zero()) smallest = std::min(smallest, values[i].log2_magnitude());
    }
    const double goal = std::max(smallest - digit_bits_, last.log2_scale - depth_);
    return !problem_.has_kink() && std::max(last.tails.radial, last.tails.angular) <= goal;
  }

  [[nodiscard]] Real rounding(const Attempt& run, double magnification) const {
    if (std::isinf(run.log2_scale)) return {};
    const auto radial = static_cast<double>(run.resolution.radial);
    return ldexp(Real(magnification * (steps() + radial * radial)),
                 std::lround(run.log2_scale) - run.resolution.arithmetic.bits());
  }

  /// The last values, widened by twice their change; or, on a grid that converges slowly, by ten times the
  /// last change and three times the one before.
  [[nodiscard]] Reals with_radii() const {
    const Attempt& last = attempts_.back();
    const PrecisionScope precision(last.resolution.arithmetic.ball_bits());
    const auto widened = [&](Reals values, std::size_t back, long factor) {
      const Reals& earlier = attempts_[attempts_.size() - 1 - back].values;
      for (std::size_t i = 0; i < values.size(); ++i)
        values[i].widen(factor * (values[i].midpoint() - earlier.at(i).midpoint()));
      return values;
    };
    Reals values = widened(last.values, 1, 2);
    for (Real& value : values) value.widen(rounding(last, 8));
    return is_resolved(values) || attempts_.size() < 3 ? values : widened(widened(values, 1, 8), 2, 3);
  }

  /// The bits that a finer grid could add to the worst value. Zeros count as known once they lie that far
  /// below the solution; if there is nothing else, twice as far.
  [[nodiscard]] double missing_bits(const Reals& values) const {
    const Attempt& last = attempts_.back();
    const auto end = values.begin() + static_cast<long>(judged(values));
    const bool all_zero = std::all_of(values.begin(), end, [](const Real& x) { return x.contains_zero(); });
    double missing = 0;
    for (std::size_t i = 0; i < judged(values); ++i) {
      const double radius = values[i].radius().log2_magnitude();
      if (radius <= last.values[i].radius().log2_magnitude() + 1) continue;  // the measurement's own
      const double size = !values[i].contains_zero() ? values[i].log2_magnitude()
                                                     : last.log2_scale - (all_zero ? digit_bits_ : 0);
      missing = std::max(missing, radius - (size - digit_bits_));
    }
    return missing;
  }

  [[nodiscard]] Refined verdict(Reals values) const {
    const Attempt& last = attempts_.back();
    if (last.double_only) return {std::move(values), Trust::double_only, "the model works in double"};
    int reached = task_.digits;
    for (std::size_t i = 0; i < judged(values); ++i) {
      const bool zero =
          values[i].contains_zero() &&
          values[i].log2_magnitude() <= last.log2_scale - static_cast<double>(bits_for_digits(task_.digits));
      if (!zero) reached = std::min(reached, correct_digits(values[i], task_.digits));
    }
    if (reached == task_.digits)
      return {std::move(values), Trust::approximated, "the errors are estimated from runs on two grids"};
    return {std::move(values), Trust::unresolved,
            fmt::format(
                "the data are too rough, or the run too large, for the digits asked for: grids of up to {} "
                "radial and {} angular modes agree to {} digits",
                last.resolution.radial, std::max<std::size_t>(last.resolution.angular, 1), reached)};
  }

  /// A mesh has one grid. Its solvers are taken to lose ten bits, and a gradient as many as 1/h has.
  Refined in_double() {
    const Resolution at = problem_.grids().coarsest;
    Attempt run = attempt(at, task_.steps, task_.steps, task_.measure);
    const double nodes = problem_.grids().effort(at).nodes;
    for (Real& value : run.values) value.widen(rounding(run, 1024 * std::sqrt(nodes / steps())));
    return {std::move(run.values), Trust::double_only, "a mesh is computed in double"};
  }

  const Discretisation& problem_;
  const Measurement& task_;
  double digit_bits_;
  double depth_;  ///< how many bits below the solution's size the grid must resolve
  std::vector<Attempt> attempts_;
  // The last grid, which a pilot hands on to the real run.
  mutable std::shared_ptr<const Dynamics> current_;
  mutable Resolution current_resolution_;
};

}  // namespace

Refined converge(const Discretisation& problem, const Measurement& measurement) {
  require_feasible(problem, measurement.passes * static_cast<double>(measurement.steps));
  try {
    return Search(problem, measurement).result();
  } catch (const NotFinite&) {
    throw InputError("the problem's data or operators are too large to compute with");
  }
}

void require_feasible(const Discretisation& problem, double steps) {
  if (problem.seconds(problem.grids().coarsest, steps) >
      (problem.grids().double_only ? 50 : 1) * most_seconds)
    throw TooLarge(fmt::format("a run of {:.3g} steps is too large to finish; take a larger step", steps));
}

}  // namespace windermere
