#include "core/stepping/resolution.hpp"

#include <algorithm>
#include <cmath>

#include "core/numbers/decimal.hpp"
#include "core/stepping/nodal_formula.hpp"

namespace windermere {
namespace {

constexpr int spare_digits = 2;
constexpr double patience = 1.5;         // seconds for a run that does not promise to reach the aim
constexpr double fast_decay = 7;         // bits that a doubling gains, at least, on smooth data
constexpr double range_of_double = 300;  // log2 of the largest solution whose squares and errors are safe

/// The next of …, 15, 16, 18, …, 30, 32, 36, …, so that rungs meet the same grids.
std::size_t scaled_size(std::size_t size, double factor) {
  const double wanted = static_cast<double>(size) * factor;
  const double spacing = size == 0 ? 1 : std::exp2(std::max(0.0, std::floor(std::log2(wanted)) - 3));
  return static_cast<std::size_t>(std::ceil(wanted / spacing) * spacing);
}

Arithmetic next_arithmetic(Arithmetic now) {
  return Arithmetic::with_bits(static_cast<double>(now.bits()) + 1);
}

/// Also true of a solution that is zero, which in double may have underflowed.
bool beyond_double(const Attempt& run) {
  return run.resolution.arithmetic.is_double() && !(std::abs(run.log2_scale) < range_of_double);
}

}  // namespace

Planner::Planner(const Discretisation& problem, const Measurement& task)
    : problem_(problem),
      task_(task),
      value_bits_(static_cast<double>(bits_for_digits(task.digits + spare_digits))),
      smallness_(std::log2(steps()) + 2),  // an error is about τ times the solution
      rough_(problem.has_kink()) {}

double Planner::seconds(const Resolution& at) const { return problem_.seconds(at, task_.passes * steps()); }

bool Planner::fits(const Resolution& at) const {
  return std::max(at.radial, at.angular) <= limits::grid_modes && at.arithmetic.limbs < most_limbs &&
         seconds(at) <= limits::run_seconds && problem_.bytes(at) <= limits::grid_bytes;
}

/// Rounding errors add up over the steps, and a gradient magnifies them by the radial size squared.
Resolution Planner::with_arithmetic(Resolution at) const {
  const double guard = std::log2(steps()) / 2 + 2 * std::log2(static_cast<double>(at.radial) + 2) + 4;
  at.arithmetic = std::max(at.arithmetic, Arithmetic::with_bits(depth() + guard));
  return at;
}

/// `count` steps of the size t_max/`parts`.
Attempt Planner::attempt(const Resolution& at, long parts, long count,
                         const std::function<Reals(Run&)>& measure) {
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

Attempt Planner::measure(const Resolution& at) {
  const Resolution safer{scaled_size(at.radial, 1.5), scaled_size(at.angular, 1.5),
                         next_arithmetic(at.arithmetic)};
  const bool last_word = problem_.grids().double_only || !fits(safer);
  try {
    Attempt run = attempt(at, task_.steps, task_.steps, task_.measure);
    if (!beyond_double(run)) return run;
    if (last_word && std::isinf(run.log2_scale)) return run;
    if (last_word)
      throw InputError("the solution is too large or too small for a model that works in double");
  } catch (const NoValue&) {
    if (last_word) throw;
  } catch (const BlowUp&) {
    if (last_word) throw;
  } catch (const NotFinite&) {
    if (last_word) throw;
  }
  return attempt(safer, task_.steps, task_.steps, task_.measure);
}

/// The first steps show the boundary layer, and a few long ones the angular modes that arise later.
Attempt Planner::pilot(const Resolution& at) {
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

Resolution Planner::first_resolution() {
  Resolution at = with_arithmetic(problem_.grids().coarsest);
  if (!fits(at)) throw TooLarge("this run is too large to finish; ask for fewer digits or a larger step");
  for (std::vector<Attempt> pilots; at.radial > 0;) {
    try {
      pilots.push_back(pilot(at));
    } catch (const InputError&) {
      break;  // the real run reports it
    } catch (const NotFinite&) {
      break;
    }
    if (beyond_double(pilots.back())) {
      at.arithmetic = next_arithmetic(at.arithmetic);
      pilots.clear();
      continue;
    }
    Resolution next = grown(pilots.back(), 1);
    while (!worth_trying(next, pilots)) {
      // Rough data are measured on the last three grids.
      if (!lower_aim(pilots))
        return pilots[pilots.size() - std::min<std::size_t>(pilots.size(), 3)].resolution;
      for (Attempt& earlier : pilots)
        earlier.resolution = with_arithmetic({earlier.resolution.radial, earlier.resolution.angular});
      next = grown(pilots.back(), 1);
    }
    at = pilots.back().resolution;
    if (next.radial == at.radial && next.angular == at.angular) break;
    at = next;
  }
  return at;
}

/// Gives up bits that no grid in reach would deliver, since fewer limbs leave room for more modes.
bool Planner::lower_aim(const std::vector<Attempt>& pilots) {
  const Attempt& last = pilots.back();
  const double reached = std::max(last.log2_scale - std::max(last.tails.radial, last.tails.angular), 0.0);
  const bool smooth = pilots.size() >= 2 && forecast(pilots).has_value();
  rough_ = rough_ || !smooth;
  // A norm converges up to twice as fast as the tails.
  const double aim = smooth ? 0.9 * value_bits_ : 2 * reached + 8;
  if (aim >= value_bits_ || (smooth && aim < 16)) return false;
  value_bits_ = aim;
  return true;
}

/// Each size grows by the factor that brings its tail down to the aim, if the decay is geometric.
Resolution Planner::grown(const Attempt& last, double least_factor) const {
  const auto size = [&](std::size_t now, double tail) {
    const double wanted = std::isinf(tail) ? 1 : depth() / std::max(last.log2_scale - tail, 1.0);
    const double factor = rough_ && wanted > 1 ? 2 : std::clamp(wanted, least_factor, 2.0);
    return factor > 1 ? scaled_size(now, factor) : now;
  };
  return with_arithmetic({size(last.resolution.radial, last.tails.radial),
                          size(last.resolution.angular, last.tails.angular), last.resolution.arithmetic});
}

Resolution Planner::finer(const std::vector<Attempt>& so_far) const {
  const Attempt& last = so_far.back();
  Resolution next = grown(last, problem_.has_kink() ? 1.5 : 1.1);
  if (next.radial == 0 || (so_far.size() == 1 && !next.arithmetic.is_double() && !rough_))
    next.arithmetic = std::max(next.arithmetic, next_arithmetic(last.resolution.arithmetic));
  return next;
}

/// The grid that would reach the aim if the tails go on as in the last two runs; nothing if they fall slowly.
std::optional<Resolution> Planner::forecast(const std::vector<Attempt>& so_far) const {
  const Attempt& now = so_far.back();
  const Attempt& before = so_far[so_far.size() - 2];
  Resolution needed = now.resolution;
  for (const auto& [size, tail] :
       {std::pair(&Resolution::radial, &Tails::radial), std::pair(&Resolution::angular, &Tails::angular)}) {
    const double lacking = now.tails.*tail - (now.log2_scale - depth());
    const auto modes = static_cast<double>(now.resolution.*size);
    const double added = modes - static_cast<double>(before.resolution.*size);
    if (!(lacking > 0) || added <= 0) continue;
    const double gain = (before.tails.*tail - now.tails.*tail) / added;  // bits for each mode
    if (gain * modes / 2 < fast_decay) return std::nullopt;
    needed.*size = static_cast<std::size_t>(modes + lacking / gain);
  }
  return with_arithmetic(needed);
}

bool Planner::worth_trying(const Resolution& next, const std::vector<Attempt>& so_far) const {
  if (!fits(next)) return false;
  // The boundary layer of a short step looks rough until the grid reaches into it, at about τ^(−1/4) modes.
  const bool before_layer = static_cast<double>(next.radial) <= 8 * std::pow(steps(), 0.25);
  if (so_far.size() < 3 || before_layer || seconds(next) <= patience) return true;
  const std::optional<Resolution> needed = forecast(so_far);
  return needed && fits(*needed);
}

}  // namespace windermere
