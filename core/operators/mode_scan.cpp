// The norm of an operator over infinitely many angular modes.

#include <algorithm>
#include <cmath>
#include <map>

#include "core/operators/capabilities.hpp"
#include "core/operators/operator_norm.hpp"
#include "core/support/context.hpp"

namespace windermere {
namespace {

constexpr long dense_modes = 12;
constexpr long farthest_mode = 1L << 60;

/// The squared norms of the bulk and surface parts of an image.
struct Squares {
  Real bulk;
  Real surface;

  [[nodiscard]] Real norm() const { return sqrt_nonnegative(bulk) + sqrt_nonnegative(surface); }
};

bool larger(const Real& a, const Real& b) { return (a.midpoint() - b.midpoint()).is_positive(); }

/// The mixture of two modes that maximises √bulk + √surface, if it is a true mixture.
std::optional<Squares> best_mixture(const Squares& p, const Squares& q) {
  const Real more = p.bulk - q.bulk;
  const Real less = p.surface - q.surface;
  if (!more.is_positive() || !less.is_negative()) return std::nullopt;
  const Real weight = (more * more * q.surface - less * less * q.bulk) / (more * less * (less - more));
  if (!weight.is_positive() || !(1 - weight).is_positive()) return std::nullopt;
  return Squares{q.bulk + weight.midpoint() * more, q.surface + weight.midpoint() * less};
}

class ModeScan {
 public:
  ModeScan(const Model& model, const Operator& op)
      : model_(model), modes_(*capability<AngularModes>(model)), op_(op) {
    double least_time = INFINITY;
    double all_times = 0;
    op.for_each_leaf([&](const Operator& leaf) {
      if (leaf.number().is_zero()) return;
      least_time = std::min(least_time, leaf.number().ball().to_double());
      all_times += leaf.kind() == Operator::T0 ? 0 : leaf.number().ball().to_double();
    });
    settled_ = std::max(dense_modes, std::isinf(least_time) ? 0 : modes_.settled_mode(least_time));
    const double turn = std::abs(modes_.drift()) * all_times;
    if (turn > 0) stride_ = std::max(1L, static_cast<long>(std::min(0.4 / turn, 1e9)));
    oscillates_ = turn > 0 && !modes_.surface_is_smoothing();
    if (oscillates_) {
      lower_trust(Trust::unresolved, "under pure drift an operator norm does not settle as the modes grow");
      settled_ = std::max(settled_, 32 * stride_) << context().resolution;
    }
    // Past the settled mode only the algebraic part is left, which needs no Bessel zeros.
    far_op_ = op.with_leaves([this](const Operator& leaf) {
      const bool keeps_surface = !modes_.surface_is_smoothing();
      if (leaf.kind() == Operator::T0 || (leaf.kind() == Operator::S && !keeps_surface)) return Operator();
      if (leaf.kind() != Operator::W) return leaf;
      if (!keeps_surface) return Operator();
      return Scalar(-1) * Operator(Operator::A0_inverse) * Operator(Operator::D0) *
             Operator::at_time(Operator::S, leaf.number());
    });
  }

  Real run() {
    for (long m = 0;; settled_ *= 2) {
      if (settled_ > limits::angular_mode)
        throw TooLarge("the norm of this operator needs angular modes past the limit; use a larger time");
      for (; m <= settled_; m += m < dense_modes ? 1 : std::min(stride_, m / 3)) measure(m);
      if (is_settled()) break;
    }
    for (long m = farthest_mode; m > settled_; m /= 4) measure(m);
    // Under drift the far modes oscillate, so growth is read from many of them.
    if ((largest_far(0, 4) - 3 * largest_far(4, 16)).is_positive()) return Real::unknown();
    const Real last = seen_[farthest_mode].norm();
    const Real before = seen_[farthest_mode / 4].norm();
    measure_poles(op_);
    Squares best = best_so_far();
    while (refine_peaks(best)) best = best_so_far();
    Real result = best.norm();
    // One lucky mode can be the best of every scan, while the supremum is still a little higher.
    const bool far_modes_compete = !(last - before).contains_zero() && larger(2 * largest_far(0, 16), result);
    if (oscillates_ && far_modes_compete) result.widen(ldexp(result, -8));
    // A supremum that is only approached: the rest of the way is at most a few of the last steps.
    if (!oscillates_ && !(result - last).is_positive())
      result.widen(4 * (last.midpoint() - before.midpoint()));
    return result;
  }

 private:
  /// Whether the exponentials have died out; high powers of B or A0 delay that.
  [[nodiscard]] bool is_settled() const {
    if (!modes_.surface_is_smoothing()) return true;
    const State rest = apply(model_, op_ - far_op_, {{}, modes_.mode_basis(settled_).front()});
    const Real size = norm(model_, rest);
    return size.contains_zero() || size.log2_magnitude() < best_so_far().norm().log2_magnitude() -
                                                               0.5 * static_cast<double>(working_bits());
  }

  /// Of the modes farthest/4^i, for first ≤ i < last.
  Real largest_far(int first, int last) {
    Real largest;
    for (int i = first; i < last; ++i) largest = max(largest, seen_[farthest_mode >> (2 * i)].norm());
    return largest;
  }

  /// An inverse peaks sharply where its operand is small, and other terms could hide that peak from the
  /// samples.
  void measure_poles(const Operator& op) {
    for (const Operator& part : op.parts()) {
      measure_poles(part);
      if (part.kind() != Operator::surface_inverse) continue;
      ModeScan alone(model_, part);
      alone.run();
      for (const auto& entry : alone.seen_) measure(entry.first);
    }
    has_poles_ = has_poles_ || op.kind() == Operator::surface_inverse;
  }

  void measure(long m) {
    const State image = apply(model_, m > settled_ ? far_op_ : op_, {{}, modes_.mode_basis(m).front()});
    seen_[m] = {inner(model_, Space::bulk, image, image), inner(model_, Space::surface, image, image)};
  }

  [[nodiscard]] Squares best_so_far() const {
    Squares best;
    for (const auto& [m, squares] : seen_) {
      if (!larger(best.norm(), squares.norm())) best = squares;
    }
    for (const auto& [m, first] : seen_) {
      for (const auto& [n, second] : seen_) {
        if (!larger(sqrt_nonnegative(first.bulk) + sqrt_nonnegative(second.surface), best.norm())) continue;
        const std::optional<Squares> mixed = best_mixture(first, second);
        if (mixed && larger(mixed->norm(), best.norm())) best = *mixed;
      }
    }
    return best;
  }

  /// Halves the gaps beside each mode that is locally the most promising. False if there is none left.
  bool refine_peaks(const Squares& best) {
    // The tangent of √bulk + √surface at the best point, which lies above it everywhere.
    const auto weight = [](const Real& square) { return square.is_positive() ? 1 / sqrt(square) : Real(0); };
    const Real bulk_weight = weight(best.bulk);
    const Real surface_weight = weight(best.surface);
    std::vector<std::pair<long, Real>> promise;
    for (const auto& [m, squares] : seen_)
      promise.emplace_back(m, bulk_weight * squares.bulk + surface_weight * squares.surface);
    std::vector<long> wanted;
    for (std::size_t i = 1; i + 1 < promise.size(); ++i) {
      const auto& [m, value] = promise[i];
      const bool peak =
          (value - promise[i - 1].second).is_positive() && !larger(promise[i + 1].second, value);
      const bool level = m > settled_ && (oscillates_ || !(value - promise[i + 1].second).is_positive());
      if (!peak || level || (!has_poles_ && larger(ldexp(best.norm(), -1), value))) continue;
      for (const long neighbour : {promise[i - 1].first, promise[i + 1].first}) {
        if (std::labs(neighbour - m) > 1) wanted.push_back(m + (neighbour - m) / 2);
      }
    }
    for (const long m : wanted) measure(m);
    return !wanted.empty();
  }

  const Model& model_;
  const AngularModes& modes_;
  Operator op_;
  Operator far_op_;
  bool oscillates_ = false;  ///< for ever, so that the far modes have no last peak
  bool has_poles_ = false;
  long settled_ = 0;
  long stride_ = farthest_mode;
  std::map<long, Squares> seen_;
};

}  // namespace

Real norm_over_modes(const Model& model, const Operator& op) {
  lower_trust(Trust::approximated,
              "the norm of this operator is a search over infinitely many angular modes");
  return ModeScan(model, op).run();
}

}  // namespace windermere
