#include "core/language/calculus.hpp"

#include <array>
#include <map>

#include "core/language/resolve.hpp"

namespace windermere {
namespace {

bool is_rational(const Expr& a) { return (a->op == Op::number || a->op == Op::constant) && a->value.exact(); }
Rational rational(const Expr& a) { return a->value.exact().value_or(0); }

Expr binary(Op op, const Expr& a, const Expr& b) {
  return make_node({.op = op, .args = {a, b}, .place = b->place.source ? b->place : a->place});
}

Expr substitute(const Expr& rule, const Expr& call) {
  if (rule->op == Op::variable) return rule->name == "f" ? call : call->args[rule->name == "a" ? 0 : 1];
  Node copy = *map_args(rule, [&call](const Expr& arg) { return substitute(arg, call); });
  copy.place = call->place;
  return make_node(std::move(copy));
}

/// The partial derivatives of f(a) or f(a, b).
std::map<std::string, std::vector<Expr>> make_rules() {
  const std::map<std::string, std::vector<std::string>> texts{
      {"exp", {"f"}},
      {"log", {"1/a"}},
      {"ln", {"1/a"}},
      {"log2", {"1/(a*log(2))"}},
      {"log10", {"1/(a*log(10))"}},
      {"sqrt", {"1/(2*f)"}},
      {"sin", {"cos(a)"}},
      {"cos", {"-sin(a)"}},
      {"tan", {"1 + f^2"}},
      {"sec", {"f*tan(a)"}},
      {"cot", {"-1 - f^2"}},
      {"csc", {"-f*cot(a)"}},
      {"asin", {"1/sqrt(1 - a^2)"}},
      {"acos", {"-1/sqrt(1 - a^2)"}},
      {"atan", {"1/(1 + a^2)"}},
      {"sinh", {"cosh(a)"}},
      {"cosh", {"sinh(a)"}},
      {"tanh", {"1 - f^2"}},
      {"sech", {"-f*tanh(a)"}},
      {"coth", {"1 - f^2"}},
      {"csch", {"-f*coth(a)"}},
      {"asinh", {"1/sqrt(a^2 + 1)"}},
      {"acosh", {"1/sqrt(a^2 - 1)"}},
      {"atanh", {"1/(1 - a^2)"}},
      {"atan2", {"b/(a^2 + b^2)", "-a/(a^2 + b^2)"}},
      {"abs", {"sign(a)"}},
      {"sign", {"0"}},
      {"floor", {"0"}},
      {"ceil", {"0"}},
      {"max", {"(1 + sign(a - b))/2", "(1 - sign(a - b))/2"}},
      {"min", {"(1 - sign(a - b))/2", "(1 + sign(a - b))/2"}},
      {"besselj", {"", "(besselj(a - 1, b) - besselj(a + 1, b))/2"}},
      {"besselj_zero", {"", ""}}};
  const Scope scope{.variables = {{"a", {}}, {"b", {}}, {"f", {}}}, .kind = Scope::constant};
  std::map<std::string, std::vector<Expr>> rules;
  for (const auto& [name, partials] : texts) {
    for (const std::string& text : partials)
      rules[name].push_back(text.empty() ? nullptr : resolve(parse(text, name), scope));
  }
  return rules;
}

Expr coordinate_derivative(const std::string& of, const std::string& by) {
  if (of == by || (of == "x" && by == "along_edge")) return make_number(1);
  const Expr x = make_coordinate("x");
  const Expr y = make_coordinate("y");
  const Expr r = make_coordinate("r");
  const std::string key = of + "/" + by;
  if (key == "r/x" || key == "x/r") return x / r;
  if (key == "r/y" || key == "y/r") return y / r;
  if (key == "theta/x") return -y / (r * r);
  if (key == "theta/y") return x / (r * r);
  if (key == "x/theta") return -y;
  return key == "y/theta" ? x : make_number(0);
}

Expr call_derivative(const Expr& call, const std::string& by) {
  if (call->args.size() > 2) {
    const Expr rest = with_args(call, {call->args.begin() + 1, call->args.end()});
    return call_derivative(with_args(call, {call->args[0], rest}), by);
  }
  static const auto rules = make_rules();
  Expr sum = make_number(0);
  for (std::size_t i = 0; i < call->args.size(); ++i) {
    const Expr inner = derivative(call->args[i], by);
    if (is_literal(inner, 0)) continue;
    const Expr& rule = rules.at(call->name)[i];
    if (!rule) call->args[i]->place.fail("cannot differentiate " + call->name + " by this argument");
    sum = sum + substitute(rule, call) * inner;
  }
  return sum;
}

Expr power_derivative(const Expr& power, const std::string& by) {
  const Expr& base = power->args[0];
  const Expr& exponent = power->args[1];
  const Expr lowered = exponent - make_number(1);
  const Expr rest = is_literal(lowered, 0)   ? make_number(1)
                    : is_literal(lowered, 1) ? base
                                             : with_args(power, {base, lowered});
  return exponent * rest * derivative(base, by) + power * make_call("log", {base}) * derivative(exponent, by);
}

/// Sorts the factors of a product: no position; position alone; the rest.
void collect_factors(const Expr& factor, bool inverse, std::array<Expr, 3>& groups) {
  if (factor->op == Op::multiply || factor->op == Op::divide) {
    collect_factors(factor->args[0], inverse, groups);
    collect_factors(factor->args[1], inverse != (factor->op == Op::divide), groups);
    return;
  }
  Expr& group = groups.at((factor->depends & ~on_time) == 0 ? 0 : factor->depends == on_position ? 1 : 2);
  const Expr sorted = with_time_factors_first(factor);
  group = inverse ? group / sorted : group * sorted;
}

}  // namespace

bool is_literal(const Expr& formula, long value) {
  return is_rational(formula) && rational(formula) == value;
}

Expr operator-(const Expr& a) {
  return is_rational(a) ? make_number(-rational(a))
                        : make_node({.op = Op::negate, .args = {a}, .place = a->place});
}

Expr operator+(const Expr& a, const Expr& b) {
  if (is_rational(a) && is_rational(b)) return make_number(rational(a) + rational(b));
  return is_literal(a, 0) ? b : is_literal(b, 0) ? a : binary(Op::add, a, b);
}

Expr operator-(const Expr& a, const Expr& b) {
  if (is_rational(a) && is_rational(b)) return make_number(rational(a) - rational(b));
  return is_literal(a, 0) ? -b : is_literal(b, 0) ? a : binary(Op::subtract, a, b);
}

Expr operator*(const Expr& a, const Expr& b) {
  if (is_literal(a, 0) || is_literal(b, 1)) return a;
  if (is_literal(b, 0) || is_literal(a, 1)) return b;
  return is_rational(a) && is_rational(b) ? make_number(rational(a) * rational(b))
                                          : binary(Op::multiply, a, b);
}

Expr operator/(const Expr& a, const Expr& b) {
  return is_literal(a, 0) || is_literal(b, 1) ? a : binary(Op::divide, a, b);
}

Expr derivative(const Expr& formula, const std::string& coordinate) {
  if ((formula->depends & (coordinate == "t" ? on_time : on_position)) == 0) return make_number(0);
  const auto inner = [&](std::size_t i) { return derivative(formula->args[i], coordinate); };
  const std::vector<Expr>& args = formula->args;
  switch (formula->op) {
    case Op::coordinate: return coordinate_derivative(formula->name, coordinate);
    case Op::list: return map_args(formula, [&](const Expr& entry) { return derivative(entry, coordinate); });
    case Op::negate: return -inner(0);
    case Op::add: return inner(0) + inner(1);
    case Op::subtract: return inner(0) - inner(1);
    case Op::multiply: return inner(0) * args[1] + args[0] * inner(1);
    case Op::divide: return (inner(0) - formula * inner(1)) / args[1];
    case Op::power: return power_derivative(formula, coordinate);
    case Op::call: return call_derivative(formula, coordinate);
    case Op::number:
    case Op::constant:
    case Op::name:
    case Op::variable:
    case Op::index:
    case Op::compare: break;
  }
  throw std::logic_error("only a formula has a derivative");
}

Expr plane_laplacian(const Expr& formula) {
  return derivative(derivative(formula, "x"), "x") + derivative(derivative(formula, "y"), "y");
}

Expr with_time_factors_first(const Expr& formula) {
  if ((formula->depends & on_time) == 0) return formula;
  if (formula->op != Op::multiply && formula->op != Op::divide)
    return map_args(formula, with_time_factors_first);
  std::array<Expr, 3> groups{make_number(1), make_number(1), make_number(1)};
  collect_factors(formula, false, groups);
  return groups[0] * (groups[1] * groups[2]);
}

Expr apply_to_terms(const Expr& formula, const std::function<Expr(const Expr&)>& linear) {
  if ((formula->depends & on_time) == 0) return linear(formula);
  const auto part = [&](std::size_t i) { return apply_to_terms(formula->args[i], linear); };
  if (formula->op == Op::negate) return -part(0);
  if (formula->op == Op::add) return part(0) + part(1);
  if (formula->op == Op::subtract) return part(0) - part(1);
  if (formula->op == Op::multiply && (formula->args[0]->depends & on_position) == 0)
    return formula->args[0] * part(1);
  return linear(formula);
}

}  // namespace windermere
