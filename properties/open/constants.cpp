// The direction in which a constant weakens a claim is read off its form. A factor whose sign the form does
// not show is taken as positive, and each case checks that.

#include "properties/open/constants.hpp"

#include <algorithm>
#include <set>

#include "core/formulas/rewriting.hpp"

namespace windermere {
namespace {

class Monotonicity {
 public:
  Monotonicity(const Statement& statement, std::string name)
      : statement_(statement), name_(std::move(name)) {}

  /// +1 if raising the constant weakens the claim, −1 if lowering it does, and 0 if it is not there.
  [[nodiscard]] int of(const Claim& claim) const {
    for (const Expr& side : {claim.small, claim.large}) {
      if (claim.identity && uses_variable(side, name_)) refuse(side, "it stands in an identity");
    }
    return agreed(of(claim.large), -of(claim.small), claim.large);
  }

  [[nodiscard]] int agreed(int a, int b, const Expr& where) const {
    if (a * b < 0) refuse(where, "raising it weakens one part of the claim and strengthens another");
    return a != 0 ? a : b;
  }

 private:
  [[noreturn]] void refuse(const Expr& where, const std::string& cause) const {
    place_of(where).fail("cannot judge the open constant " + name_ + ": " + cause +
                         ". It must stand where raising it, or lowering it, always weakens the bound");
  }

  /// Whether a positive number is at most 1, as a time or a fraction is taken to be.
  [[nodiscard]] bool is_small(const Expr& x) const {
    if (x->op == Op::number) return x->value.exact().value_or(1) < 1;
    if (x->op == Op::subtract || x->is_call("abs") || x->is_call("sqrt"))
      return is_small(x->args[0]) || (x->op == Op::subtract && x->args[0]->value.integer() == 1);
    if (x->op == Op::multiply) return is_small(x->args[0]) || is_small(x->args[1]);
    if (x->op == Op::divide) return !is_small(x->args[1]);
    return x->op == Op::variable && std::ranges::any_of(statement_.variables, [&x](const Variable& variable) {
             const bool above_one =
                 !variable.ends.empty() && (constant_value(variable.ends[1]) - 1).ball().is_positive();
             return variable.name == x->name && variable.kind != Variable::count &&
                    !variable.is_magnitude() && !above_one;
           });
  }

  [[nodiscard]] int sign(const Expr& x) const {
    if (x->op == Op::negate) return -sign(x->args[0]);
    if (x->op == Op::multiply || x->op == Op::divide) return sign(x->args[0]) * sign(x->args[1]);
    return x->op == Op::call && logarithms().contains(x->name) && is_small(x->args[0]) ? -1 : 1;
  }

  static const std::set<std::string>& logarithms() {
    static const std::set<std::string> names{"log", "ln", "log2", "log10"};
    return names;
  }

  [[nodiscard]] int of_call(const Expr& x) const {
    static const std::set<std::string> rising{"exp", "sqrt", "max", "min", "sinh", "tanh", "atan", "asinh"};
    if (x->binds_index() && !uses_variable(x->args[1], name_) && !uses_variable(x->args[2], name_))
      return of(x->args[3]);
    if (!rising.contains(x->name) && !logarithms().contains(x->name))
      refuse(x, "it stands inside " + x->name + "()");
    int direction = 0;
    for (const Expr& arg : x->args) direction = agreed(direction, of(arg), x);
    return direction;
  }

  /// +1 if the value rises with the constant, and −1 if it falls.
  [[nodiscard]] int of(const Expr& x) const {
    if (!uses_variable(x, name_)) return 0;
    if (x->type.complex) refuse(x, "it stands in a complex number");
    if (x->op == Op::variable) return 1;
    if (x->op == Op::call) return of_call(x);
    if (x->op == Op::negate) return -of(x->args[0]);
    const Expr& a = x->args[0];
    const Expr& b = x->args[1];
    if (x->op == Op::power) return agreed(of(a) * sign(b), is_small(a) ? -of(b) : of(b), x);
    const int second = x->op == Op::subtract || x->op == Op::divide ? -of(b) : of(b);
    if (x->op == Op::add || x->op == Op::subtract) return agreed(of(a), second, x);
    return agreed(of(a) * sign(b), second * sign(a), x);
  }

  const Statement& statement_;
  std::string name_;
};

/// In the open constants: 0, 1, or 2 for anything else.
int degree(const Expr& x, const OpenConstants& constants) {
  if (!is_open(x, constants)) return 0;
  if (x->op == Op::variable) return 1;
  const auto of = [&](std::size_t i) { return degree(x->args[i], constants); };
  if (x->op == Op::negate) return of(0);
  if (x->op == Op::add || x->op == Op::subtract) return std::max(of(0), of(1));
  if (x->op == Op::multiply) return std::min(2, of(0) + of(1));
  if (x->op == Op::divide && of(1) == 0) return of(0);
  return x->is_call("sum") || x->is_call("integrate") ? of(3) : 2;
}

}  // namespace

OpenConstants open_constants_of(const Statement& statement) {
  OpenConstants constants;
  for (const std::string& name : statement.open_constants) {
    const Monotonicity monotonicity(statement, name);
    int direction = 0;
    for (const Claim& claim : statement.claims)
      direction = monotonicity.agreed(direction, monotonicity.of(claim), claim.large);
    if (direction != 0) constants.push_back({name, direction < 0});
  }
  return constants;
}

bool is_open(const Expr& expression, const OpenConstants& constants) {
  return std::ranges::any_of(constants, [&expression](const OpenConstant& constant) {
    return !constant.value && uses_variable(expression, constant.name);
  });
}

bool is_linear_in(const Claim& claim, const OpenConstants& constants) {
  std::set<bool> directions;
  for (const OpenConstant& constant : constants) {
    if (is_open(claim.small, {constant}) || is_open(claim.large, {constant}))
      directions.insert(constant.lowered);
  }
  return directions.size() == 1 && degree(claim.small, constants) < 2 && degree(claim.large, constants) < 2;
}

}  // namespace windermere
