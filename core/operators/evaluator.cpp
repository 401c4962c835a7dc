#include "core/operators/evaluator.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "core/language/calculus.hpp"
#include "core/language/functions.hpp"
#include "core/operators/capabilities.hpp"
#include "core/operators/operator.hpp"

namespace windermere {
namespace {

/// A name for an operator without times, under which its norm is kept; empty for any other.
std::string timeless_name(const Operator& op) {
  const Leaf& leaf = op.leaf();
  if (leaf.time || !op.number().integer()) return "";
  std::string name = fmt::format("{} {} {} {} {}(", static_cast<int>(op.kind()), op.number().to_string(),
                                 static_cast<int>(leaf.kind), leaf.from == Space::bulk,
                                 leaf.f != nullptr ? leaf.f->name : "");
  for (const Operator& part : op.parts()) {
    const std::string inner = timeless_name(part);
    if (inner.empty()) return "";
    name += inner;
  }
  return name + ")";
}

const Scalar& checked_time(const Scalar& t, const Place& place) {
  if (t.ball().is_negative()) place.fail("a time cannot be negative, and this one is " + t.to_string());
  if (!t.is_zero() && !t.ball().is_positive())
    throw Undetermined(place.describe("cannot tell whether this time is zero; write it exactly"));
  return t;
}

const Continuum& continuum(const Model& model, const Node& node) {
  const auto* found = capability<Continuum>(model);
  if (found == nullptr) node.place.fail(node.name + "() needs a disk or a network");
  return *found;
}

}  // namespace

State Evaluator::state(const Expr& expression) {
  Value result = value(expression);
  return std::holds_alternative<State>(result) ? std::get<State>(std::move(result)) : State();
}

Operator Evaluator::linear_map(const Expr& expression) {
  Value result = value(expression);
  return std::holds_alternative<Operator>(result) ? std::get<Operator>(std::move(result)) : Operator();
}

Value Evaluator::value(const Node& node) {
  if (counted_) charge((node.op == Op::call ? 20 : 4) + shortcuts_.work_of_a_node, "this expression");
  if (node.op == Op::variable) return variables_.at(node.name);
  if (node.op == Op::index) {
    const auto is_named = [&node](const auto& index) { return index.first == node.name; };
    return Scalar(std::find_if(indices_.rbegin(), indices_.rend(), is_named)->second);
  }
  return node.op == Op::name ? builtin_name(node) : node.op == Op::call ? call(node) : arithmetic(node);
}

Value Evaluator::builtin_name(const Node& node) {
  static const std::map<std::string, Leaf> operators{{"A0", Leaf::generator(Space::bulk)},
                                                     {"B", Leaf::generator(Space::surface)},
                                                     {"Am", Leaf::maximal_operator()},
                                                     {"D0", Leaf::extension()},
                                                     {"L", Leaf::trace()}};
  static const std::map<std::string, Constant> constants{
      {"M_T", Constant::M_T}, {"M_S", Constant::M_S}, {"N_T", Constant::N_T}, {"N_S", Constant::N_S}};
  if ((node.name == "L" || node.name == "Am") && !model().has_trace())
    node.place.fail(node.name + " needs a model with a trace: a disk or a network");
  if (node.name == "I") return Operator(Operator::identity);
  if (const auto found = operators.find(node.name); found != operators.end())
    return Operator(found->second, node.place);
  if (const auto found = constants.find(node.name); found != constants.end()) {
    Real constant = setting_.constant(found->second);
    if (!constant.is_finite()) node.place.fail(node.name + " is infinite on this model");
    return Scalar(std::move(constant));
  }
  return node.name == "t_max" ? setting_.t_max() : scalar_operation(node, {});
}

Value Evaluator::add_values(const Value& a, const Value& b) {
  if (a.index() != b.index()) return std::holds_alternative<Scalar>(a) ? b : a;
  if (const auto* number = std::get_if<Scalar>(&a)) return *number + std::get<Scalar>(b);
  if (const auto* vector = std::get_if<State>(&a)) return add(model(), *vector, std::get<State>(b));
  return std::get<Operator>(a) + std::get<Operator>(b);
}

Value Evaluator::multiply_values(const Value& a, const Value& b) {
  if (const auto* factor = std::get_if<Scalar>(&a)) {
    if (const auto* vector = std::get_if<State>(&b)) return scale(model(), factor->ball(), *vector);
    if (const auto* op = std::get_if<Operator>(&b)) return *factor * *op;
    return *factor * std::get<Scalar>(b);
  }
  if (std::holds_alternative<Scalar>(b)) return multiply_values(b, a);
  if (const auto* vector = std::get_if<State>(&b)) return apply(model(), std::get<Operator>(a), *vector);
  return std::get<Operator>(a) * std::get<Operator>(b);
}

long Evaluator::whole_number(const Expr& expression, const std::string& what) {
  const Scalar number = scalar(expression);
  if (const std::optional<long> whole = number.integer()) return *whole;
  if (number.ball().log2_magnitude() > 61)
    throw TooLarge(expression->place.describe(what + " is past the limit of 2^62"));
  const Real nearest(std::round(number.ball().to_double()));
  if (number.exact() || !(number.ball() - nearest).contains_zero())
    expression->place.fail(what + " must be a whole number, and is " + number.to_string());
  lower_trust(Trust::assumed, "an irrational expression is taken as a whole number");
  return static_cast<long>(nearest.to_double());
}

Operator Evaluator::power_of_operator(const Node& node) {
  constexpr long digit = 1L << 60;
  const auto raised = [&node](const Operator& base, long exponent) {
    return power(base, exponent, node.type.side, node.place);
  };
  const Operator base = linear_map(node.args[0]);
  const Rational exponent = shortcuts_.long_powers ? scalar(node.args[1]).exact().value_or(0) : 0;
  const mpz_class high = exponent.get_num() / digit;
  if (exponent.get_den() != 1 || high == 0 || abs(high) >= digit)
    return raised(base, whole_number(node.args[1], "the power of an operator"));
  return raised(raised(base, sgn(high) * digit), mpz_class(abs(high)).get_si()) *
         raised(base, mpz_class(exponent.get_num() % digit).get_si());
}

Value Evaluator::arithmetic(const Node& node) {
  const bool numbers = std::ranges::all_of(node.args, [](const Expr& arg) { return arg->type.is_number(); });
  if (numbers) {
    std::vector<Scalar> args;
    for (const Expr& arg : node.args) args.push_back(scalar(arg));
    return whole_if_proven(node, scalar_operation(node, args), [this](const Node& leaf) {
      const bool named = leaf.op == Op::variable || leaf.op == Op::index || leaf.name == "t_max";
      return named && leaf.type.is_number() ? std::get<Scalar>(value(leaf)).exact() : std::nullopt;
    });
  }
  if (node.op == Op::power) return power_of_operator(node);
  const Value first = value(node.args[0]);
  if (node.op == Op::negate) return multiply_values(Scalar(-1), first);
  const Value second = value(node.args[1]);
  if (node.type.sort == Type::zero) return Scalar();
  if (node.op == Op::add) return add_values(first, second);
  if (node.op == Op::subtract) return add_values(first, multiply_values(Scalar(-1), second));
  if (node.op == Op::divide)
    return multiply_values(scalar_operation(node, {1, std::get<Scalar>(second)}), first);
  if (node.op == Op::multiply) return multiply_values(first, second);
  unreachable();
}

Value Evaluator::function_of_generator(const Node& node) {
  const auto value_at = [&node](const Real& z) {
    return Scalar(find_generator_function(node.name)->value({z}).re);
  };
  const Expr& argument = node.args[0];
  if (node.type.is_number()) return value_at(scalar(argument).ball());
  const Space space = node.type.side == Side::bulk ? Space::bulk : Space::surface;
  const Operator z = linear_map(argument);
  if (z.is_zero())
    return value_at(0).integer() == 1 ? Leaf::projection(space) : value_at(0) * Leaf::projection(space);
  const bool scaled = z.kind() == Operator::scaled;
  if (!(scaled ? z.parts()[0] : z).leaf().is("z^1"))
    argument->place.fail(node.name + " takes a number, t*A0 or t*B, and no other operator");
  return Operator(Leaf::of(node.name, space, checked_time(scaled ? z.number() : 1, argument->place)),
                  node.place);
}

Scalar Evaluator::norm_of(const Expr& argument) {
  if (argument->type.is_number()) return find_function("abs")->value({scalar(argument)});
  if (argument->type.sort == Type::vector) return Scalar(norm(model(), state(argument)));
  const Operator op = linear_map(argument);
  const Side domain = argument->type.domain;
  const auto compute = [&] { return operator_norm(model(), op, domain); };
  const std::string name = timeless_name(op);
  Real result = name.empty() ? operator_norm(model(), op, domain, shortcuts_.norms)
                             : setting_.remembered(name + std::to_string(static_cast<int>(domain)), compute);
  if (!result.is_finite()) argument->place.fail("this operator is unbounded, so its norm is infinite");
  return Scalar(std::move(result));
}

Value Evaluator::call(const Node& node) {
  const std::string& name = node.name;
  if (node.type.is_number() && find_function(name) != nullptr) return arithmetic(node);
  if (find_generator_function(name) != nullptr) return function_of_generator(node);
  if (name == "norm") return norm_of(node.args[0]);
  if (name == "sum") return sum(node);
  if (name == "bulk" || name == "surface") {
    const Space space = name == "bulk" ? Space::bulk : Space::surface;
    return State::in(space, vector_from_formula(model(), space, freeze(node.args[0])));
  }
  if (name == "pair") return State{state(node.args[0]).bulk, state(node.args[1]).surface};
  if (name == "first") return State{state(node.args[0]).bulk, {}};
  if (name == "second") return State{{}, state(node.args[0]).surface};
  if (name == "gradient_norm") {
    const Vector x = state(node.args[0]).bulk;
    return Scalar(x.is_zero() ? Real(0) : continuum(model(), node).gradient_norm(x));
  }
  if (name == "eigenfunction") {
    const long k = whole_number(node.args[1], "the number of an eigenfunction");
    if (k < 1) node.args[1]->place.fail("eigenfunctions count from 1");
    return State{continuum(model(), node).eigenfunction(whole_number(node.args[0], "the mode or edge"), k),
                 {}};
  }
  if (name == "block") {
    Operator total;
    for (std::size_t i = 0; i < node.args.size(); ++i)
      total = total + restricted(linear_map(node.args[i]), i % 2 == 0 ? Space::bulk : Space::surface);
    return total;
  }
  return setting_.at_time(name, checked_time(scalar(node.args[0]), node.args[0]->place));
}

Expr Evaluator::freeze(const Expr& formula) {
  if (formula->depends == 0) return make_constant(scalar(formula));
  if (formula->is_call("sum")) {
    const auto [first, last] = sum_range(*formula);
    require_within_limit(*formula, first, last);
    return freeze_sum(*formula, first, last);
  }
  return map_args(formula, [this](const Expr& arg) { return freeze(arg); });
}

}  // namespace windermere
