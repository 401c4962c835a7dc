#include "core/stepping/collocation.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/stepping/nodal_formula.hpp"
#include "core/support/context.hpp"

namespace windermere {
namespace {

/// A function with a branch point at 0 gains log2(3 + √8) bits with each degree on [t, 2t].
constexpr double bits_per_stage = 2.54;
constexpr double small_singularity_bits = 8;  // by which a singular part mostly lies below the solution
constexpr std::size_t fewest_stages = 6;
/// The eigenvectors of the rule lose 1.9 bits with each stage, and must leave the iteration half of all.
constexpr double arithmetic_bits_per_stage = 4;
constexpr double noise_bits = 10;       // that the arithmetic keeps in reserve
constexpr double above_noise_bits = 2;  // no tail can be asked to lie nearer to what the iteration left
constexpr long first_shortening = 4;    // halvings, where a panel starts at a singularity
constexpr double tolerable_bits = 10;   // a shortest panel with a larger error has met the solution's end
constexpr long most_panels = 4000;      // beyond those that F's own time scale asks for
constexpr long first_halvings = 6;      // a long first panel nearly always fails, and is the dearest to try
constexpr long longest_wait = 8;
constexpr double coarser_bits = 3;  // so that two runs in one arithmetic differ in their errors
/// The rate of `Sensitivity` times a panel's length, up to which the stages follow an exponential exactly
/// enough.
constexpr double most_growth = 3;

std::size_t stages_for(double bits, Arithmetic arithmetic) {
  const double wanted = std::ceil((bits - small_singularity_bits) / bits_per_stage / 2);
  const double affordable =
      std::floor(static_cast<double>(arithmetic.bits()) / arithmetic_bits_per_stage / 2);
  return std::max(fewest_stages, 2 * static_cast<std::size_t>(std::max(0.0, std::min(wanted, affordable))));
}

}  // namespace

Collocation::Collocation(const Dynamics& dynamics, Scalar t_max, TimeScales scales, double bits,
                         bool disturbed)
    : dynamics_(dynamics),
      t_max_(std::move(t_max)),
      scales_(std::move(scales)),
      bits_(std::min(bits, static_cast<double>(dynamics.grid().arithmetic().bits()) - noise_bits -
                               (disturbed ? coarser_bits : 0))),
      stages_(stages_for(bits_, dynamics.grid().arithmetic())),
      solver_(dynamics, stages_),
      sensitivity_(dynamics, t_max_),
      break_tolerance_(windermere::break_tolerance(t_max_.ball())),
      panel_{.values = {dynamics.initial()}},
      log2_scale_(log2_largest({panel_.values[0].bulk, panel_.values[0].surface})) {
  const double needed = t_max_.ball().log2_magnitude() - std::log2(longest_panel * scales_.shortest);
  fewest_halvings_ = std::lround(std::ceil(std::max(0.0, needed)));
  halvings_ = std::max(fewest_halvings_, first_halvings);
  log2_push_ = log2_push();
  if (disturbed) disturbance_.emplace(dynamics.grid());
}

/// How far F at the initial state moves it within one panel, at most.
double Collocation::log2_push() const {
  const Scalar length = t_max_ * Scalar(power_of_two(-halvings_));
  double largest = -INFINITY;
  for (long n = 0; n < 1L << halvings_; ++n) {
    check_interrupt();
    const auto size = [&] {
      const Fields F = dynamics_.F(length * Scalar(Rational(2 * n + 1, 2)), panel_.values[0]);
      return log2_largest({F.bulk, F.surface});
    };
    largest = std::max(largest, computed_or(size, -INFINITY));
  }
  return largest + length.ball().log2_magnitude();
}

Scalar Collocation::next_stop() {
  const Reals& breaks = scales_.breaks;
  while (breaks_passed_ < breaks.size() &&
         (breaks[breaks_passed_] - end_.ball() - break_tolerance_).is_negative())
    ++breaks_passed_;
  const bool before_end = breaks_passed_ < breaks.size() &&
                          (breaks[breaks_passed_] - t_max_.ball() + break_tolerance_).is_negative();
  return before_end ? Scalar(breaks[breaks_passed_]) : t_max_;
}

/// A solution that rises from rest, as at the foot of a pulse, is not followed through all its octaves.
double Collocation::log2_scale() const { return std::max(log2_scale_, log2_push_ - bits_); }

/// The turns n from which (rate · length)ⁿ/n! gives every part of the solution all the bits, however small it
/// is. Nothing if the panel is too long for that.
std::optional<int> Collocation::least_turns(const Scalar& length) const {
  double rate = 0;
  for (const long eighths : {1, 4, 7}) {
    const Scalar t = end_ + length * Scalar(eighths) / 8;
    rate =
        std::max(rate, sensitivity_.rate(t, length, panel_.values.back(), std::max(log2_scale_, log2_push_)));
  }
  const double growth = rate * length.ball().to_double();
  if (growth > most_growth) return std::nullopt;
  int turns = 0;
  for (double error = 0; error > -bits_;) error += std::log2(growth / ++turns);
  return turns;
}

double Collocation::log2_allowed(const Panel& panel) const {
  return std::max(std::max(log2_scale(), panel.log2_size) - bits_, panel.log2_noise + above_noise_bits);
}

void Collocation::accept(Panel panel, const Scalar& length) {
  // A longer panel multiplies the tail by up to 2^s, but on a graded start only by about 2.
  const bool is_ample = panel.log2_error + static_cast<double>(stages_) < log2_allowed(panel);
  if (lengthened_) wait_ = 1;
  lengthened_ = halvings_ > fewest_halvings_ && (++waited_ >= wait_ || (is_ample && wait_ < longest_wait));
  if (lengthened_) {
    --halvings_;
    waited_ = 0;
  }
  if (std::isfinite(panel.log2_error)) error_ += ldexp(Real(1), std::lround(panel.log2_error));
  log2_scale_ = std::max(log2_scale_, panel.log2_size);
  panel_ = std::move(panel);
  begin_ = std::exchange(end_, end_ + length);
}

void Collocation::add_panel() {
  if (++panels_ > most_panels + (2L << fewest_halvings_) + most_panels / 20 * std::ssize(scales_.breaks)) {
    throw TooLarge(fmt::format(
        "f1 or f2 is too stiff, or the solution too fast, for a reference run, which has taken {} steps to "
        "reach t = {}; give 'exact', or use solve",
        panels_ - 1, end_.ball().to_string(3)));
  }
  if (disturbance_ && (panels_ > 1 || dynamics_.start() == nullptr))
    panel_.values.back() = (*disturbance_)(panel_.values.back());
  const Scalar stop = next_stop();
  const long most_halvings = std::min(std::lround(bits_) + first_shortening, break_bits - 20);
  for (long failures = 0;; ++failures) {
    const Scalar usual = t_max_ * Scalar(power_of_two(-halvings_));
    const bool stops = (stop.ball() - end_.ball() - usual.ball() - break_tolerance_).is_negative();
    const Scalar length = stops ? stop - end_ : usual;
    const bool shortest = halvings_ >= most_halvings;
    Panel panel;
    try {
      const Real early = stops && !scales_.breaks.empty() ? 2 * break_tolerance_ : Real();
      if (const std::optional<int> turns = shortest ? 0 : least_turns(length)) {
        panel = solver_.solve(end_, length, early, panel_.values.back(),
                              {shortest ? tolerable_bits : bits_, log2_scale(), *turns});
      }
    } catch (const NoValue&) {
      if (shortest) throw;
    } catch (const BlowUp&) {
      if (shortest) throw;
    } catch (const NotFinite&) {
      if (shortest) throw;
    }
    // The shortest panel may start at a power such as √t, from a solution that is still zero.
    const double allowed = !shortest                 ? log2_allowed(panel)
                           : std::isinf(log2_scale_) ? INFINITY
                                                     : std::max(log2_scale_, log2_push_) - tolerable_bits;
    if ((panel.converged || shortest) && panel.log2_error <= allowed) return accept(std::move(panel), length);
    if (shortest) dynamics_.report_blow_up(end_, panel_.values.back());
    if (std::exchange(lengthened_, false)) wait_ = std::min(2 * wait_, longest_wait);
    waited_ = 0;
    const auto now = std::lround(std::floor((t_max_ / length).ball().log2_magnitude()));
    halvings_ = std::min(std::max(halvings_, now) + (failures < 2 ? 1 : first_shortening), most_halvings);
  }
}

Fields Collocation::at(const Scalar& t) {
  while ((t.ball() - end_.ball() - break_tolerance_).is_positive()) add_panel();
  if (!(end_.ball() - t.ball() - break_tolerance_).is_positive()) return panel_.values.back();
  const RadauRule& rule = solver_.rule();
  const Real place = ((t.ball() - begin_.ball()) / (end_.ball() - begin_.ball())).midpoint();
  Reals weights;
  Real sum;
  for (std::size_t i = 0; i <= stages_; ++i) {
    const Real distance = (place - rule.points[i]).midpoint();
    if (distance.is_zero()) return panel_.values[i];
    sum += weights.emplace_back(rule.barycentric_weights[i] / distance);
  }
  Fields value;
  for (std::size_t i = 0; i <= stages_; ++i) value = value + (weights[i] / sum) * panel_.values[i];
  return value;
}

}  // namespace windermere
