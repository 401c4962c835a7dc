// The norm of an operator on the disk's surface. Every operator acts on the plane of cos mθ and sin mθ as a
// complex number does, so one vector measures a mode. The scan measures
//   - the near modes closely, up to where the exponentials have died out,
//   - the far modes in steps of a factor, with the algebraic part of the operator alone,
// and then closes in on each peak.

#include <algorithm>
#include <cmath>
#include <map>

#include "core/operators/multiplier.hpp"
#include "core/symbols/asymptotic.hpp"
#include "core/symbols/supremum.hpp"
#include "spectral/models/disk.hpp"

namespace windermere {
namespace {

constexpr double work_of_a_mode = 200;  // for its share of the comparisons
constexpr long dense_modes = 12;        // each of these is measured, and later ones in steps of a third
constexpr long farthest_mode = 1L << 60;
constexpr double turn_per_stride = 0.4;  // radians between two samples under drift, so that no peak is missed
constexpr double longest_stride = 1e9;
constexpr long oscillating_strides = 32;  // two turns of an operator that never settles
// An operator is unbounded if its last far modes are this much larger than those before. A bounded one only
// oscillates, and one that grows like m^(1/4) gains a factor 4.
constexpr int last_far_modes = 4;
constexpr int compared_far_modes = 16;
constexpr long growth_factor = 3;
constexpr long general_step = 3;  // where a function has its own scales, a step is the mode over this
constexpr long flat_inverse = 4;  // an oscillating inverse that varies more has poles, which any mode may hit
constexpr long level_bits = 20;   // rises that fall by less are those of a logarithm
constexpr long oscillation_bits = 8;  // to which a supremum over oscillating modes is trusted

/// The squared norms of the bulk and surface parts of an image.
struct Squares {
  Real bulk;
  Real surface;

  [[nodiscard]] Real norm() const { return sqrt_nonnegative(bulk) + sqrt_nonnegative(surface); }
};
using SquaresByMode = std::map<long, Squares>;

/// The mixture of two modes that maximises √bulk + √surface, if it is a true mixture.
std::optional<Squares> best_mixture(const Squares& p, const Squares& q) {
  const Real more = p.bulk - q.bulk;
  const Real less = p.surface - q.surface;
  if (!more.is_positive() || !less.is_negative()) return std::nullopt;
  const Real weight = (more * more * q.surface - less * less * q.bulk) / (more * less * (less - more));
  if (!weight.is_positive() || !(1 - weight).is_positive()) return std::nullopt;
  return Squares{q.bulk + weight.midpoint() * more, q.surface + weight.midpoint() * less};
}

/// Of single modes and of mixtures of two.
Squares best_of(const SquaresByMode& seen) {
  Squares best;
  Real largest;
  for (const auto& [m, squares] : seen) {
    if (Real size = squares.norm(); !is_below(size, largest))
      std::tie(best, largest) = std::pair(squares, size);
  }
  const auto vanishes = [&seen](Real Squares::*part) {
    return std::ranges::all_of(seen, [part](const auto& entry) { return (entry.second.*part).is_zero(); });
  };
  if (vanishes(&Squares::bulk) || vanishes(&Squares::surface)) return best;
  for (const auto& [m, first] : seen) {
    for (const auto& [n, second] : seen) {
      if (!is_below(best.norm(), sqrt_nonnegative(first.bulk) + sqrt_nonnegative(second.surface))) continue;
      const std::optional<Squares> mixed = best_mixture(first, second);
      if (mixed && is_below(best.norm(), mixed->norm())) best = *mixed;
    }
  }
  return best;
}

/// A leaf without the exponentials that have died out. What is left needs no Bessel zeros.
Operator far_form(const Operator& single, bool surface_is_smoothing) {
  const Leaf& leaf = single.leaf();
  if (leaf.kind == Leaf::W) {
    if (surface_is_smoothing) return {};
    return Scalar(-1) * Leaf::A0_inverse() * Leaf::extension() * Leaf::semigroup(Space::surface, *leaf.time);
  }
  if (!leaf.time || leaf.f->terms.empty() || (leaf.from == Space::surface && !surface_is_smoothing))
    return single;
  Multiplier terms = multiplier_of(leaf);
  std::erase_if(terms, [](const Monomial& term) { return !term.time.is_zero(); });
  return to_operator(terms, leaf.from);
}

class ModeScan {
 public:
  ModeScan(const Disk& disk, const ComplexOperator& op) : disk_(disk), op_(op) {
    double least_time = INFINITY;
    double turn = 0;  // from one mode to the next
    const auto far_leaf = [&](const Operator& single) {
      const Leaf& leaf = single.leaf();
      if (leaf.time) least_time = std::min(least_time, leaf.t().to_double());
      if (leaf.time && leaf.from == Space::surface) turn += std::abs(disk.drift()) * leaf.t().to_double();
      return far_form(single, disk.surface_is_smoothing());
    };
    far_op_ = {op.re.with_leaves(far_leaf), op.im.with_leaves(far_leaf)};
    general_ = op.re.is_general() || !op.im.is_zero();
    if (general_) {
      for (const Operator& part : {op.re, op.im}) examine_functions(part);
    }
    settled_ = std::max(dense_, std::isinf(least_time) ? 0 : disk.settled_mode(least_time));
    if (turn > 0) stride_ = std::max(1L, static_cast<long>(std::min(turn_per_stride / turn, longest_stride)));
    oscillates_ = turn > 0 && !disk.surface_is_smoothing();
    if (oscillates_) {
      lower_trust(Trust::unresolved, "under pure drift an operator norm does not settle as the modes grow");
      settled_ = std::max(settled_, oscillating_strides * stride_) << context().resolution;
    }
  }

  Real run() {
    measure_near_modes();
    for (long m = farthest_mode; m > settled_; m /= 4) measure(m);
    for (long m = settled_ + 1; general_ && m < farthest_mode; m += m / general_step) measure(m);
    if ((largest_far(0, last_far_modes) - growth_factor * largest_far(last_far_modes, compared_far_modes))
            .is_positive())
      return Real::unknown();
    const Real last = seen_[farthest_mode].norm();
    const Real before = seen_[farthest_mode / 4].norm();
    // A real power of the mode may be faint. Its rises form a geometric sequence.
    const Real earlier_rise = before - seen_[farthest_mode / 16].norm();
    if (general_ && !oscillates_ && earlier_rise.is_positive() && is_below(before, last)) {
      const Real ratio = (last - before) / earlier_rise;
      if (is_below(1 - ldexp(Real(1), -level_bits), ratio)) return Real::unknown();
      further_rises_ = max(further_rises_, 2 * ratio / (1 - ratio));
    }
    for (const Operator& part : {op_.re, op_.im}) measure_poles(part);
    has_poles_ = has_poles_ || general_;
    Squares best = best_of(seen_);
    while (refine_peaks(best)) best = best_of(seen_);
    return with_rest_of_the_way(best.norm(), before, last);
  }

 private:
  /// Up to a function's last resonance, any mode may be the peak.
  void examine_functions(const Operator& op) {
    for (const Operator& part : op.parts()) examine_functions(part);
    const Leaf& leaf = op.leaf();
    if (!leaf.general || !leaf.f->symbol || op.kind() != Operator::single) return;
    require_settling(op, *leaf.f->symbol);
    dense_ = std::max(dense_, disk_.last_sharp_mode(*leaf.f->symbol, leaf.from));
  }

  /// A function that swings for ever would peak at any mode.
  void require_settling(const Operator& op, const Symbol& symbol) const {
    const Leaf& leaf = op.leaf();
    const auto settles = [](const Symbol& f) {
      const std::optional<Asymptotic> far = expansion_from(f, ldexp(expansion_start(f, 1, false), 1), 0);
      return far &&
             far->remainder.order > (far->strands.empty() ? 0 : Asymptotic{far->strands}.majorant().order);
    };
    try {
      if (leaf.from == Space::bulk || disk_.surface_is_smoothing() ? settles(symbol) : disk_.drift() == 0)
        return;
    } catch (const NoExpansion& error) {
      if (error.unbounded) return;
    }
    throw Undetermined(
        op.place().describe("the norm of an operator with this function may peak at any angular mode"));
  }

  /// Of the unit vector along e^(imθ), or if the operator is real along cos mθ.
  [[nodiscard]] Squares squares_of(const ComplexOperator& op, long m, int sign = 1) const {
    const auto image = [&](const Operator& part, bool sine) {
      return apply(disk_, part, {{}, disk_.unit_wave(disk_channel(m, sine))});
    };
    std::vector<State> parts{image(op.re, false)};
    if (!op.im.is_zero() && m == 0) parts.push_back(image(op.im, false));
    if (!op.im.is_zero() && m > 0) {
      parts = {add(disk_, parts[0], scale(disk_, -sign, image(op.im, true))),
               add(disk_, image(op.im, false), scale(disk_, sign, image(op.re, true)))};
      for (State& part : parts) part = scale(disk_, sqrt(Real(0.5)), part);
    }
    Squares sum;
    for (const State& z : parts)
      sum = {sum.bulk + inner(disk_, Space::bulk, z, z), sum.surface + inner(disk_, Space::surface, z, z)};
    return sum;
  }

  void measure(long m) {
    charge(work_of_a_mode, "the norm of this operator");
    const ComplexOperator& op = m > settled_ ? far_op_ : op_;
    Squares& own = seen_[m] = squares_of(op, m);
    if (op.im.is_zero() || disk_.drift() == 0) return;
    // Drift tells e^(imθ) from e^(−imθ).
    if (!own.bulk.is_zero() && !own.surface.is_zero())
      throw Undetermined("under drift, the norm of a complex operator on pairs is out of reach");
    const Squares other = squares_of(op, m, -1);
    own = {max(own.bulk, other.bulk), max(own.surface, other.surface)};
  }

  /// Until the exponentials have died out, to half the precision; high powers of B or A0 delay that.
  void measure_near_modes() {
    for (long m = 0;; settled_ *= 2) {
      if (settled_ > limits::angular_mode)
        throw TooLarge("the norm of this operator needs angular modes past the limit; use a larger time");
      for (; m <= settled_; m += m < dense_ ? 1 : std::min(stride_, m / 3)) measure(m);
      if (!disk_.surface_is_smoothing()) return;
      const Real rest = squares_of({op_.re - far_op_.re, op_.im - far_op_.im}, settled_).norm();
      if (rest.contains_zero() || rest.log2_magnitude() < best_of(seen_).norm().log2_magnitude() -
                                                              0.5 * static_cast<double>(working_bits()))
        return;
    }
  }

  /// Of the modes farthest/4^i, for first ≤ i < last.
  Real largest_far(int first, int last) {
    Real largest;
    for (int i = first; i < last; ++i) largest = max(largest, seen_[farthest_mode >> (2 * i)].norm());
    return largest;
  }

  /// An inverse peaks sharply where its operand is small, and other terms could hide that from the samples.
  void measure_poles(const Operator& op) {
    for (const Operator& part : op.parts()) {
      measure_poles(part);
      if (part.kind() != Operator::surface_inverse) continue;
      ModeScan alone(disk_, {part, {}});
      const Real highest = alone.run();
      for (const auto& [m, squares] : alone.seen_) {
        if (alone.oscillates_ && !(flat_inverse * squares.norm() - highest).is_positive())
          throw Undetermined(part.place().describe("under pure drift, this inverse may peak at any mode"));
        measure(m);
      }
    }
    has_poles_ = has_poles_ || op.kind() == Operator::surface_inverse;
  }

  /// Halves the gaps beside each mode that is locally the most promising. False if there is none left.
  bool refine_peaks(const Squares& best) {
    // The tangent of √bulk + √surface at the best point, which lies above it everywhere.
    const auto weight = [](const Real& square) { return square.is_positive() ? 1 / sqrt(square) : Real(0); };
    const Real bulk_weight = weight(best.bulk);
    const Real surface_weight = weight(best.surface);
    std::vector<std::pair<long, Real>> tangents;
    for (const auto& [m, squares] : seen_)
      tangents.emplace_back(m, bulk_weight * squares.bulk + surface_weight * squares.surface);

    std::vector<long> wanted;
    for (std::size_t i = 1; i + 1 < tangents.size(); ++i) {
      const auto& [m, value] = tangents[i];
      const auto& [left, left_value] = tangents[i - 1];
      const auto& [right, right_value] = tangents[i + 1];
      const bool peak = (value - left_value).is_positive() && !is_below(value, right_value);
      const bool level = m > settled_ && (oscillates_ || !(value - right_value).is_positive());
      const bool too_low = !has_poles_ && is_below(value, ldexp(best.norm(), -1));
      if (!peak || level || too_low) continue;
      for (const long neighbour : {left, right}) {
        if (std::labs(neighbour - m) > 1) wanted.push_back(m + (neighbour - m) / 2);
      }
    }
    for (const long m : wanted) measure(m);
    return !wanted.empty();
  }

  /// Widens the best norm that was seen by what the modes beyond the last two may add.
  Real with_rest_of_the_way(Real best, const Real& before, const Real& last) {
    const bool last_modes_compete = is_below(best, 2 * largest_far(0, compared_far_modes));
    // A turn near a multiple of 2π beats slowly, and so peaks between two far modes.
    const SquaresByMode near(seen_.begin(), seen_.upper_bound(settled_));
    if (oscillates_ && !last_modes_compete && (best - best_of(near).norm()).is_positive())
      throw Undetermined("under pure drift, this norm peaks beyond the modes that can be searched");
    // One lucky mode can be the best of every scan, while the supremum is still a little higher.
    if (oscillates_ && last_modes_compete && !(last - before).contains_zero())
      best.widen(ldexp(best, -oscillation_bits));
    // A supremum that is only approached: the rest of the way is at most a few of the last steps.
    if (!oscillates_ && !(best - last).is_positive())
      best.widen(further_rises_ * (last.midpoint() - before.midpoint()));
    const Real limit = last + further_rises_ * (last.midpoint() - before.midpoint());
    if (!oscillates_ && is_below(last, best) && is_below(best, limit)) best = spanning(best, limit);
    return best;
  }

  const Disk& disk_;
  ComplexOperator op_;
  ComplexOperator far_op_;
  bool general_ = false;
  bool oscillates_ = false;  ///< for ever, so that the far modes have no last peak
  bool has_poles_ = false;
  long dense_ = dense_modes;  ///< up to which each mode is measured
  long settled_ = 0;          ///< the last near mode
  long stride_ = farthest_mode;
  Real further_rises_ = 4;  ///< like the last, which the modes past the farthest may add
  SquaresByMode seen_;
};

}  // namespace

Real Disk::norm_of_function(const Symbol& f, const NormShortcuts& shortcuts) const {
  const auto known = numbers();
  const Complex shift{-known->decay.ball()};
  Real on_constants = abs(f.value_at_eigenvalue(shift));
  if (known->spread.is_zero()) return on_constants;
  const auto squares_around = [](const Real& lambda) {
    constexpr long most_squares = 64;
    const Real root = sqrt_nonnegative(lambda);
    const mpz_class first = std::max(mpz_class(1), mpz_class(mpz_class(to_rational(root.lower())) - 1));
    const mpz_class last = mpz_class(to_rational(root.upper())) + 2;
    if (last - first > most_squares) throw Undetermined("the modes near a peak cannot be told apart");
    Reals squares;
    for (mpz_class m = first; m <= last; ++m) squares.push_back(to_real(mpz_class(m * m)));
    return squares;
  };
  const Symbol of_square = f.after(Complex{known->spread.ball()} * Symbol::variable() + shift);
  const Real rest = supremum_on({squares_around, true, shortcuts.sparse_octaves}, of_square);
  return rest.is_finite() ? max(on_constants, rest) : rest;
}

Real Disk::norm_on_surface(const ComplexOperator& op, const NormShortcuts& shortcuts) const {
  if (drift() == 0 && (op.re.is_general() || !op.im.is_zero())) {
    if (const std::optional<Symbol> f = symbol_of(op, Space::surface)) return norm_of_function(*f, shortcuts);
  }
  lower_trust(Trust::approximated,
              "the norm of this operator is a search over infinitely many angular modes");
  return ModeScan(*this, op).run();
}

}  // namespace windermere
