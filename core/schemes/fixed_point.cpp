#include "core/schemes/fixed_point.hpp"

#include <algorithm>
#include <cmath>
#include <deque>

#include "core/support/context.hpp"

namespace windermere {
namespace {

constexpr std::size_t most_secants = 24;
constexpr double dependent_bits = 18;   // a secant that is so nearly a sum of the older ones replaces them
constexpr double rounding_bits = 6;     // no residual is asked to come nearer to the last bit
constexpr double fast_contraction = 5;  // bits a turn, from which the secants would gain less than they cost
constexpr double overshoot_bits = 3;    // a step that raises the residual by more is shortened
constexpr int stalled_turns = 3;

Blocks plus_times(Blocks x, const Real& factor, const Blocks& y) {
  for (std::size_t i = 0; i < x.size(); ++i) x[i] = x[i] + factor * y[i];
  return x;
}

Blocks difference(Blocks x, const Blocks& y) {
  for (std::size_t i = 0; i < x.size(); ++i) x[i] = x[i] - y[i];
  return x;
}

Real inner_product(const Blocks& x, const Blocks& y) {
  Real sum;
  for (std::size_t i = 0; i < x.size(); ++i) sum += total(x[i] * y[i]);
  return sum.midpoint();
}

/// Changes of the residual, made orthogonal, each with the change of G that goes with it.
class Secants {
 public:
  void clear() { kept_.clear(); }

  void add(const Blocks& residual_change, const Blocks& value_change) {
    Secant whole{residual_change, value_change, inner_product(residual_change, residual_change)};
    if (!whole.square.is_positive()) return;
    Secant rest = whole;
    reduce(rest.residual, rest.value);
    rest.square = inner_product(rest.residual, rest.residual);
    const bool dependent = rest.square.log2_magnitude() < whole.square.log2_magnitude() - 2 * dependent_bits;
    if (dependent || kept_.size() == most_secants) kept_.clear();
    kept_.push_back(kept_.empty() ? std::move(whole) : std::move(rest));
  }

  /// Takes from the residual its projection on the secants, and from the value what goes with that.
  void reduce(Blocks& residual, Blocks& value) const {
    for (const Secant& secant : kept_) {
      const Real share = (-inner_product(secant.residual, residual) / secant.square).midpoint();
      residual = plus_times(std::move(residual), share, secant.residual);
      value = plus_times(std::move(value), share, secant.value);
    }
  }

 private:
  struct Secant {
    Blocks residual;
    Blocks value;
    Real square;  ///< of the residual's norm
  };
  std::deque<Secant> kept_;
};

struct Iterate {
  Blocks x;
  Blocks value;
  Blocks residual;
  double size = INFINITY;  ///< log2 of the residual
};

/// Nothing where G has no value, unless that is `fatal`.
std::optional<Iterate> iterate_at(const std::function<Blocks(const Blocks&)>& G, const Blocks& x,
                                  bool fatal) {
  try {
    Iterate now{x, G(x)};
    now.residual = difference(now.value, x);
    now.size = log2_largest(now.residual);
    if (now.size == INFINITY) throw NotFinite(0);
    return now;
  } catch (const InputError&) {
    if (fatal) throw;
  } catch (const NotFinite&) {
    if (fatal) throw;
  }
  return std::nullopt;
}

}  // namespace

double log2_largest(const Blocks& x) {
  double largest = -INFINITY;
  for (const Block& part : x) largest = std::max(largest, part.log2_magnitude());
  return largest;
}

FixedPoint solve_fixed_point(const std::function<Blocks(const Blocks&)>& G, Blocks guess,
                             const FixedPointGoal& goal) {
  const auto all_bits = static_cast<double>(goal.arithmetic.bits());
  const double bits = std::min(goal.bits, all_bits - rounding_bits);
  // A derivative in G magnifies rounding by a power of the grid's size; a third of the bits allows for that.
  const double noisy_bits = 2 * all_bits / 3;
  FixedPoint result;
  Secants secants;
  std::optional<Iterate> last;
  double least = INFINITY;
  for (int idle = 0; idle < goal.patience;) {
    check_interrupt();
    ++result.iterations;
    ++idle;
    std::optional<Iterate> now = iterate_at(G, guess, !last);
    if (now) {
      const double scale = std::max(goal.log2_scale, log2_largest(now->value));
      if (now->size <= least - 1) idle = 0;
      if (idle == 0) least = now->size;
      result.value = now->value;
      result.log2_residual = now->size;
      result.converged =
          now->size <= scale - bits || (idle >= stalled_turns && now->size <= scale - noisy_bits);
      if (result.converged || (goal.is_futile && goal.is_futile(result))) return result;
    }
    if (now && last && now->size > last->size - fast_contraction) {
      // An overshoot of the plain iteration is the first secant; any other is too long to be one.
      if (now->size <= last->size + overshoot_bits || result.iterations == 2) {
        secants.add(difference(now->residual, last->residual), difference(now->value, last->value));
      } else {
        now.reset();
      }
    }
    if (now) {
      last = std::move(now);
      guess = last->value;
      Blocks residual = last->residual;
      secants.reduce(residual, guess);
    } else if (last) {
      secants.clear();
      guess = plus_times(last->x, Real(0.25), difference(std::move(guess), last->x));
    }
  }
  return result;
}

}  // namespace windermere
