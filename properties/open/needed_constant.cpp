#include <algorithm>
#include <utility>

#include "properties/open/constants.hpp"

namespace windermere {
namespace {

// Powers of 2 in a strength. One below the least counts as zero.
constexpr long largest_exponent = 1 << 16;
constexpr long least_exponent = -64;
/// A slope below the excess by this share of the precision is rounding: a norm of zero keeps half the bits.
constexpr double vanishing_share = 0.4;

/// The tree with everything that has no open constant replaced by its value.
Expr folded(Evaluator& evaluator, const Expr& node, const OpenConstants& constants) {
  if (!is_open(node, constants)) return make_constant(evaluator.scalar(node));
  if (node->binds_index()) return node;
  return map_args(node, [&](const Expr& arg) { return folded(evaluator, arg, constants); });
}

/// The least s ≥ 0 with excess ≤ s · slope.
void solve_linear(NeededConstant& needed, const Real& excess, const Real& slope, bool last) {
  if (excess.is_negative() || excess.is_zero() || (last && !excess.is_positive())) {
    needed.kind = NeededConstant::finite;
    needed.rounded_to_zero = !excess.is_negative() && !excess.is_zero();
  } else if (excess.is_positive() && slope.is_positive()) {
    needed.kind = NeededConstant::finite;
    needed.value = excess / slope;
  } else if (excess.is_positive()) {
    // Beside so vast an excess, a wide ball is an exponential that has lost its digits, and no zero.
    const bool moderate = excess.log2_magnitude() < largest_exponent;
    const bool vanishes = slope.is_zero() || (last && moderate &&
                                              (slope / excess).log2_magnitude() <
                                                  -vanishing_share * static_cast<double>(working_bits()));
    if (vanishes) needed.kind = NeededConstant::none;
  }
}

/// For a margin that rises with the strength: first the power of two at which it reaches 0, then the digits.
void solve_by_bisection(NeededConstant& needed, const std::function<Real(const Real&)>& margin, bool last) {
  const auto suffices = [&margin](long exponent) { return !margin(ldexp(Real(1), exponent)).is_negative(); };
  long low = 0;
  long high = 0;
  if (suffices(0)) {
    for (low = -1; low >= least_exponent && suffices(low); low *= 2) high = low;
  } else {
    for (high = 1; high <= largest_exponent && !suffices(high); high *= 2) low = high;
  }
  // A margin that only nears zero, as e^(−t/s) − 1 does, is at last lost in rounding.
  const bool lost = high > working_bits() / 4 && high <= largest_exponent &&
                    !margin(ldexp(Real(1), largest_exponent)).is_positive();
  if (high > largest_exponent || lost) {
    if (last || !lost) needed.kind = NeededConstant::none;
    return;
  }
  if (low < least_exponent) {
    const Real rest = margin(ldexp(Real(1), least_exponent));
    needed.rounded_to_zero = !rest.is_positive() && !rest.is_zero();
    if (last || !needed.rounded_to_zero) needed.kind = NeededConstant::finite;
    return;
  }
  while (high - low > 1) (suffices((low + high) / 2) ? high : low) = (low + high) / 2;
  Real value = ldexp(Real(1), high);
  const long steps = working_bits() / 2;
  for (long bit = 2; bit < steps; ++bit) {
    if (const Real less = value - ldexp(Real(1), high - bit); !margin(less).is_negative()) value = less;
  }
  // Where rounding hides the sign, the root may lie higher.
  Real radius = ldexp(value, 3 - steps);
  while (is_below(radius, value) && margin(value + radius).contains_zero() &&
         !margin(value + radius).is_zero())
    radius = ldexp(radius, 8);
  if (!is_below(radius, value)) return;
  needed.kind = NeededConstant::finite;
  needed.value = widened(value, radius);
}

}  // namespace

NeededConstant needed_constant(Evaluator& evaluator, const Claim& claim, const OpenConstants& constants,
                               bool last) {
  const Expr small = folded(evaluator, claim.small, constants);
  const Expr large = folded(evaluator, claim.large, constants);
  const bool linear = is_linear_in(claim, constants);
  bool lowered = false;
  // A linear form is read at a common value of its constants, which may be 0, and any other at a strength.
  const auto sides = [&](const Real& x) {
    for (const OpenConstant& constant : constants) {
      if (constant.value || (!is_open(small, {constant}) && !is_open(large, {constant}))) continue;
      evaluator.set(constant.name, Scalar(linear ? x : constant.at(x)));
      lowered = constant.lowered;
    }
    return std::pair(evaluator.scalar(small).ball(), evaluator.scalar(large).ball());
  };
  const auto margin = [&sides](const Real& x) {
    const auto [left, right] = sides(x);
    return right - left;
  };
  NeededConstant needed;
  std::tie(needed.left, needed.right) = sides(1);
  if (claim.strict && (needed.right - needed.left).is_zero() &&
      margin(ldexp(Real(1), largest_exponent)).is_zero()) {
    needed.kind = NeededConstant::none;
    return needed;
  }
  if (!linear) {
    if ((margin(2) - (needed.right - needed.left)).is_negative()) {
      needed.kind = NeededConstant::negative;
    } else {
      solve_by_bisection(needed, margin, last);
    }
    return needed;
  }
  const auto [left, right] = sides(0);
  // A large step keeps a small slope from drowning in the rounding of the fixed part.
  const auto [far_left, far_right] = sides(ldexp(Real(1), largest_exponent));
  const auto change = [](const Expr& side, const Real& far, const Real& near) {
    return side->op == Op::constant ? Real(0) : ldexp(far - near, -largest_exponent);
  };
  const Real slope = change(large, far_right, right) - change(small, far_left, left);
  if (lowered ? slope.is_positive() : slope.is_negative()) {
    needed.kind = NeededConstant::negative;
  } else if (!lowered) {
    solve_linear(needed, left - right, slope, last);
  } else if ((right - left).is_negative()) {
    needed.kind = NeededConstant::none;
  } else {
    solve_linear(needed, -slope, right - left, last);
  }
  return needed;
}

}  // namespace windermere
