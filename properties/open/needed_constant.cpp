#include "properties/open/needed_constant.hpp"

#include <algorithm>

namespace windermere {
namespace {

constexpr long largest_exponent = 1 << 20;  // of 2, in a constant
/// A slope below the excess by this share of the precision is rounding: a norm of zero keeps half the bits.
constexpr double vanishing_share = 0.4;

bool is_open(const Expr& expression, const std::vector<std::string>& constants) {
  return std::ranges::any_of(
      constants, [&expression](const std::string& name) { return uses_variable(expression, name); });
}

/// How the value grows with the constants, if their cofactors are not negative: 0 not at all, 1 linearly, 2
/// in some other rising way. Nothing if it need not rise.
std::optional<int> degree(const Expr& node, const std::vector<std::string>& constants) {
  if (!is_open(node, constants)) return 0;
  if (node->op == Op::variable) return 1;
  std::vector<int> parts;
  for (const Expr& arg : node->args) {
    const std::optional<int> part = degree(arg, constants);
    if (!part) return std::nullopt;
    parts.push_back(*part);
  }
  if (node->op == Op::add) return std::max(parts[0], parts[1]);
  if (node->op == Op::multiply) return std::min(2, parts[0] + parts[1]);
  if ((node->op == Op::subtract || node->op == Op::divide) && parts[1] == 0) return parts[0];
  if (node->op == Op::power && node->args[1]->op == Op::number) return 2;
  const bool rising = node->is_call("exp") || node->is_call("sqrt") || node->is_call("max");
  return rising ? std::optional(2) : std::nullopt;
}

/// The tree with everything that has no open constant replaced by its value.
Expr folded(Evaluator& evaluator, const Expr& node, const std::vector<std::string>& constants) {
  if (!is_open(node, constants)) return make_constant(evaluator.scalar(node));
  return map_args(node, [&](const Expr& arg) { return folded(evaluator, arg, constants); });
}

/// For a right side that is not linear in the constants: first the power of two, then its digits.
Real by_bisection(const std::function<Real(const Real&)>& right, const Real& left) {
  const auto enough = [&](const Real& value) { return !(right(value) - left).midpoint().is_negative(); };
  long low = -largest_exponent;
  long high = 1;
  while (high < largest_exponent && !enough(ldexp(Real(1), high))) low = std::exchange(high, 2 * high);
  while (high - low > 1) (enough(ldexp(Real(1), (low + high) / 2)) ? high : low) = (low + high) / 2;
  Real value = ldexp(Real(1), high);
  const long steps = working_bits() / 2;
  for (long bit = 2; bit < steps; ++bit) {
    if (const Real less = value - ldexp(Real(1), high - bit); enough(less)) value = less;
  }
  return widened(value, ldexp(value, 3 - steps));
}

}  // namespace

std::string open_constants_out_of_reach(const Statement& statement) {
  for (const Claim& claim : statement.claims) {
    if (!claim.open) continue;
    if (claim.identity || is_open(claim.small, statement.open_constants) ||
        !degree(claim.large, statement.open_constants)) {
      return "an open constant must stand on the larger side of a bound, outside every norm and sum, so that "
             "raising it weakens the claim";
    }
  }
  return "";
}

NeededConstant needed_constant(Evaluator& evaluator, const Claim& claim,
                               const std::vector<std::string>& constants, bool last) {
  const Expr large = folded(evaluator, claim.large, constants);
  const auto right = [&](const Real& value) {
    for (const std::string& name : constants) evaluator.set(name, Scalar(value));
    return evaluator.scalar(large).ball();
  };
  NeededConstant needed{NeededConstant::unclear, 0, evaluator.scalar(claim.small).ball(), right(1)};
  const Real fixed = right(0);
  const Real excess = needed.left - fixed;
  // A large step keeps a small slope from drowning in the rounding of the fixed part.
  const bool linear = degree(large, constants) == 1;
  const long step = linear && !fixed.is_zero() ? largest_exponent : 0;
  Real slope = ldexp(right(ldexp(Real(1), step)) - fixed, -step);
  if (!linear && slope.contains_zero())
    slope = right(ldexp(Real(1), largest_exponent)) - fixed;  // as under a max
  if (slope.is_negative()) {
    needed.kind = NeededConstant::negative;
  } else if (excess.is_negative() || excess.is_zero() || (last && !excess.is_positive())) {
    needed.kind = NeededConstant::finite;
  } else if (excess.is_positive() && slope.is_positive()) {
    needed.kind = NeededConstant::finite;
    needed.value = linear ? excess / slope : by_bisection(right, needed.left);
  } else if (excess.is_positive()) {
    const bool vanishes =
        slope.is_zero() ||
        (last && (slope / excess).log2_magnitude() < -vanishing_share * static_cast<double>(working_bits()));
    if (vanishes) needed.kind = NeededConstant::none;
  }
  return needed;
}

}  // namespace windermere
