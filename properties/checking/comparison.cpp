#include "properties/checking/comparison.hpp"

#include "core/numbers/decimal.hpp"

namespace windermere {
namespace {

constexpr long double_margin = 64;           // times an error that is only estimated
constexpr long unresolved_bits = 3;          // of sides whose approximation did not converge
constexpr double close_bits_in_double = 16;  // the norm of a stiff difference may keep no more

}  // namespace

Comparison compare(Evaluator& evaluator, const Expr& left, const Expr& right) {
  if (left->type.is_number() && right->type.is_number() && !left->type.complex && !right->type.complex) {
    Comparison sides{evaluator.scalar(left), evaluator.scalar(right)};
    sides.scale = max(abs(sides.left.ball()), abs(sides.right.ball()));
    return sides;
  }
  const Parts a = evaluator.parts(left);
  const Parts b = evaluator.parts(right);
  // Only matrices are compared as operators, and their norm needs no type.
  const auto norm = [&evaluator](const Parts& x) { return evaluator.norm(x, {}); };
  const Real scale = norm(b);
  return {Scalar(norm(evaluator.algebra(*left).subtract(a, b))), 0, scale.is_zero() ? norm(a) : scale};
}

Real Comparison::relative_difference() const {
  // Where both sides vanish, the data have a size of about 1.
  return abs((left - right).ball()).upper() / (scale.is_positive() ? scale.lower() : Real(1));
}

Comparison::Answer Comparison::answer(int digits) const {
  const Scalar exact = left - right;
  if (exact.is_zero()) return equal;
  Real difference = exact.ball();
  const Trust trust = context().trust;
  if (trust == Trust::double_only) difference.widen(double_margin * difference.radius());
  // An approximation is good to three quarters of the bits: of the data, where the sides are only rounding.
  const bool vanishes =
      right.is_zero() && scale.log2_magnitude() < -0.5 * static_cast<double>(working_bits());
  if (trust == Trust::approximated)
    difference.widen(ldexp(max(scale, vanishes ? 1 : 0), -working_bits() * 3 / 4));
  if (trust == Trust::unresolved) difference.widen(ldexp(scale, -unresolved_bits));
  if (difference.is_positive()) return greater;
  if (difference.is_negative()) return less;
  const double needed =
      trust == Trust::double_only ? close_bits_in_double : static_cast<double>(bits_for_digits(digits));
  return relative_difference().log2_magnitude() < -needed ? close : unclear;
}

bool condition_holds(const Expr& condition, Comparison::Answer answer, bool surely) {
  const std::string& relation = condition->name;
  const bool different = relation == "!=" || relation == "~=";
  switch (answer) {
    case Comparison::less: return different || relation[0] == '<';
    case Comparison::greater: return different || relation[0] == '>';
    case Comparison::unclear: return false;
    case Comparison::close: return relation == "==" && !surely;
    case Comparison::equal: return !different && relation.size() == 2;
  }
  unreachable();
}

}  // namespace windermere
