#include "core/operators/evaluator.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "core/language/calculus.hpp"
#include "core/language/functions.hpp"
#include "core/language/types.hpp"
#include "core/operators/multiplier.hpp"
#include "core/ranges/ranges.hpp"
#include "core/support/transformed.hpp"

namespace windermere {
namespace {

constexpr long sampled_guard_bits = 20;      // that rounding takes from a value that rests on samples
constexpr long longest_repeated_power = 64;  // of a function of A0; a higher one is quicker by its symbol
constexpr long highest_phi = 200;

/// A name for an operator without times, under which its norm is kept; empty for any other.
std::string timeless_name(const Operator& op) {
  const Leaf& leaf = op.leaf();
  if (leaf.time || leaf.map || op.is_general() || !op.number().integer()) return "";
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

/// A variable, an index, or arithmetic on real numbers.
bool is_simple(const Node& node) {
  if (node.op == Op::variable || node.op == Op::index) return true;
  const auto is_real_number = [](const Expr& arg) { return arg->type.is_number() && !arg->type.complex; };
  return node.op != Op::name && node.type.is_number() && std::ranges::all_of(node.args, is_real_number) &&
         (node.op != Op::call || find_function(node.name) != nullptr);
}

/// The t > 0 of an operator t·A0 or t·B.
std::optional<Scalar> time_of(const Operator& z) {
  const bool scaled = z.kind() == Operator::scaled;
  if (!(scaled ? z.parts()[0] : z).leaf().is("z^1") || (scaled && !z.number().ball().is_positive()))
    return std::nullopt;
  return scaled ? z.number() : 1;
}

Symbol symbol_named(const std::string& name) {
  const Symbol z = Symbol::variable();
  if (name == "sqrt") return pow(z, Scalar(Rational(1, 2)));
  if (name == "sin" || name == "cos") return Symbol::outer(name == "sin" ? Symbol::sine : Symbol::cosine, z);
  if (name == "sinh" || name == "cosh")
    return Complex{Real(0.5)} * (phi(0, z) + Complex{name == "sinh" ? -1 : 1} * phi(0, Complex{-1} * z));
  const GeneratorFunction* known = find_generator_function(name);
  return known != nullptr ? known->symbol.value_or(z) : Symbol::outer(Symbol::logarithm, z);
}

}  // namespace

long Evaluator::sampled_bits() const {
  return std::min(working_bits() - sampled_guard_bits, shortcuts_.most_sampled_bits);
}

Value Evaluator::value(const Node& node) {
  if (!is_simple(node)) return parts(node).re;
  count(node);
  if (node.op == Op::variable) return variables_.at(node.name);
  if (node.op != Op::index) return real_arithmetic(node);
  const auto is_named = [&node](const auto& index) { return index.first == node.name; };
  return std::find_if(indices_.rbegin(), indices_.rend(), is_named)->second;
}

void Evaluator::count(const Node& node) const {
  if (counted_) charge((node.op == Op::call ? 20 : 4) + shortcuts_.work_of_a_node, "this expression");
}

Parts Evaluator::parts(const Node& node) {
  if (is_simple(node)) return {value(node), {}};
  count(node);
  if (node.op == Op::name) return builtin_name(node);
  return node.op == Op::list ? list(node) : node.op == Op::call ? call(node) : arithmetic(node);
}

Parts Evaluator::builtin_name(const Node& node) {
  static const std::map<std::string, Leaf> operators{{"A0", Leaf::generator(Space::bulk)},
                                                     {"B", Leaf::generator(Space::surface)},
                                                     {"Am", Leaf::maximal_operator()},
                                                     {"D0", Leaf::extension()},
                                                     {"L", Leaf::trace()}};
  static const std::map<std::string, Constant> constants{
      {"M_T", Constant::M_T}, {"M_S", Constant::M_S}, {"N_T", Constant::N_T}, {"N_S", Constant::N_S}};
  if ((node.name == "L" || node.name == "Am") && setting_.shared_model() && !model().has_trace())
    node.place.fail(node.name + " needs a model with a trace: a disk or a network");
  if (node.name == "I") return {Operator(Operator::identity), {}};
  if (node.name == "i") return {Scalar(), Scalar(1)};
  if (node.name == "dim") {
    if (drawn_.dimension == 0)
      node.place.fail("dim is the dimension of H, and no matrix or vector fixes that");
    return {Scalar(static_cast<long>(drawn_.dimension)), {}};
  }
  if (const auto found = operators.find(node.name); found != operators.end())
    return {Operator(found->second, node.place), {}};
  if (const auto found = constants.find(node.name); found != constants.end()) {
    Real constant = setting_.constant(found->second);
    if (!constant.is_finite()) node.place.fail(node.name + " is infinite on this model");
    return {Scalar(std::move(constant)), {}};
  }
  return {node.name == "t_max" ? setting_.t_max() : scalar_operation(node, {}), {}};
}

Parts Evaluator::list(const Node& node) {
  const bool square = node.type.sort == Type::linear_map;
  const std::size_t size = node.args.size();
  ComplexMatrix a = complexified(Matrix(size, square ? size : 1));
  for (std::size_t i = 0; i < a.re.entries().size(); ++i) {
    const Complex entry = complex_of(parts(square ? node.args[i / size]->args[i % size] : node.args[i]));
    a.re.entries()[i] = entry.re;
    a.im.entries()[i] = entry.im;
  }
  return parts_of(std::move(a));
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

/// By products and solves, where the exponent is whole and no symbol does better.
std::optional<Operator> Evaluator::plain_power(const Node& node, const Operator& base,
                                               const Scalar& exponent) const {
  constexpr long digit = 1L << 60;
  const Side side = node.type.side;
  if (!exponent.is_whole() || (exponent.ball().is_negative() && !has_plain_inverse(base, side)))
    return std::nullopt;
  const mpz_class whole = exponent.exact().value_or(0).get_num();
  const mpz_class high = whole / digit;
  if (side <= Side::surface &&
      (base.is_general() || high != 0 || (side == Side::bulk && whole > longest_repeated_power))) {
    const std::optional<Multiplier> terms = side == Side::bulk ? bulk_multiplier(base) : std::nullopt;
    const bool repeats =
        !base.is_general() && high == 0 &&
        ((terms && terms->size() <= 1) || !setting_.shared_model() || model().dimension(Space::bulk) > 0);
    const bool squares = !base.is_general() && shortcuts_.long_powers && abs(high) < digit &&
                         (side == Side::surface || (terms && terms->size() <= 1));
    if (!repeats && !squares && symbol_of(base, spaces_of(side).front())) return std::nullopt;
  }
  const auto to = [&](const Operator& operand, const mpz_class& k) {
    return power(operand, k.get_si(), side, node.place);
  };
  if (exponent.integer() && (high == 0 || !shortcuts_.long_powers)) return to(base, whole);
  if (!shortcuts_.long_powers || abs(high) >= digit)
    throw TooLarge(node.args[1]->place.describe("the power of an operator is past the limit of 2^62"));
  return to(to(base, sgn(high) * digit), abs(high)) * to(base, whole % digit);
}

Parts Evaluator::raised(const Node& node) {
  const Parts base = parts(node.args[0]);
  const Parts exponent = parts(node.args[1]);
  const Algebra here = algebra(node);
  const Symbol z = Symbol::variable();
  if (!is_zero(exponent.im))
    return here.function_of(phi(0, complex_of(exponent) * Symbol::outer(Symbol::logarithm, z)), base,
                            node.type);
  Scalar k = std::get<Scalar>(exponent.re);
  if (node.type.is_number() || matrix_of(base)) return here.function_of(pow(z, k), base, node.type);
  if (const Real nearest(std::round(k.ball().to_double()));
      !k.exact() && (k.ball() - nearest).contains_zero())
    k = whole_number(node.args[1], "the power of an operator");
  if (const std::optional<Operator> plain =
          is_zero(base.im) ? plain_power(node, operator_of(base.re), k) : std::nullopt)
    return {*plain, {}};
  if (const long count = k.integer().value_or(-1);
      count >= 0 && count <= longest_repeated_power &&
      (node.type.side == Side::pair || !symbol_of(operator_of(base), spaces_of(node.type.side).front()))) {
    // The two parts of a product share their factors, so it takes count² applications by halves.
    Parts result{Operator(Operator::identity), {}};
    for (Parts square = base; k.integer() != 0;
         k = k.integer().value_or(0) / 2, square = here.multiply(square, square)) {
      if (k.integer().value_or(0) % 2 == 1) result = here.multiply(result, square);
    }
    return result;
  }
  return here.function_of(pow(z, k), base, node.type);
}

Scalar Evaluator::real_arithmetic(const Node& node) {
  const std::vector<Scalar> args = transformed(node.args, [this](const Expr& arg) { return scalar(arg); });
  return whole_if_proven(node, scalar_operation(node, args), [this](const Node& leaf) {
    const bool named = leaf.op == Op::variable || leaf.op == Op::index || leaf.name == "t_max";
    return named && leaf.type.is_number() ? std::get<Scalar>(value(leaf)).exact() : std::nullopt;
  });
}

Parts Evaluator::arithmetic(const Node& node) {
  if (node.op == Op::power) return raised(node);
  const Algebra here = algebra(node);
  const Parts first = parts(node.args[0]);
  if (node.op == Op::negate) return here.fused(here.scale(-1, first), node.type);
  Parts second = parts(node.args[1]);
  if (node.op == Op::divide) {
    const auto& re = std::get<Scalar>(second.re);
    const auto& im = std::get<Scalar>(second.im);
    const Scalar inverse = scalar_operation(node, {1, im.is_zero() ? re : re * re + im * im});
    second = im.is_zero() ? Parts{inverse, {}} : Parts{re * inverse, -im * inverse};
  }
  if (node.type.sort == Type::zero) return {};
  if (node.op == Op::add) return here.fused(here.add(first, second), node.type);
  if (node.op == Op::subtract) return here.fused(here.subtract(first, second), node.type);
  return here.fused(here.multiply(first, second), node.type);
}

Parts Evaluator::function_of(const Node& node) {
  std::string name = node.name;
  std::optional<Symbol> f;
  if (name == "phi") {
    const long k = whole_number(node.args[0], "the index of phi");
    if (k < 0 || k > highest_phi)
      node.args[0]->place.fail("the index of phi must lie between 0 and " + std::to_string(highest_phi));
    name = k == 0 ? "exp" : "phi" + std::to_string(k);
    f = phi(k, Symbol::variable());
  }
  const Parts z = parts(node.args.back());
  if (const std::optional<Scalar> t = time_of(operator_of(z.re));
      t && is_zero(z.im) && node.type.side != Side::pair && find_generator_function(name) != nullptr)
    return {Operator(Leaf::of(name, spaces_of(node.type.side).front(), t), node.place), {}};
  return algebra(node).function_of(f ? *f : symbol_named(name), z, node.type);
}

Real Evaluator::norm(const Parts& x, const Type& type) {
  const Place nowhere;
  if (type.sort != Type::linear_map || type.domain >= Side::drawn)
    return Algebra(setting_.shared_model().get(), nowhere).norm(x, drawn_.norm);
  const ComplexOperator op = operator_of(x);
  const std::string name = op.im.is_zero() ? timeless_name(op.re) : "";
  if (name.empty()) return operator_norm(model(), op, type.domain, shortcuts_.norms);
  return setting_.remembered(name + std::to_string(static_cast<int>(type.domain)),
                             [&] { return operator_norm(model(), op.re, type.domain); });
}

/// norm, abs, max_norm and gradient_norm.
Scalar Evaluator::measure(const Node& node) {
  const Expr& argument = node.args[0];
  const Parts x = parts(argument);
  if (argument->type.is_number() && is_zero(x.im))
    return find_function("abs")->value({std::get<Scalar>(x.re)});
  if (node.name == "max_norm") return Scalar(algebra(node).max_norm(x, sampled_bits()));
  if (node.name == "gradient_norm") {
    const auto of = [&](const Value& part) {
      const Vector u = state_of(part).bulk;
      return u.is_zero() ? Real(0) : continuum(model(), node).gradient_norm(u);
    };
    try {
      return Scalar(is_zero(x.im) ? of(x.re) : abs(Complex{of(x.re), of(x.im)}));
    } catch (const NotInDomain& error) {
      argument->place.fail(error.what());
    }
  }
  try {
    Real result = norm(x, argument->type);
    if (result.is_finite()) return Scalar(std::move(result));
  } catch (const std::domain_error& error) {
    throw OutsideDomain(argument->place, error.what());
  }
  if (argument->type.sort != Type::linear_map || argument->type.side == Side::drawn)
    throw Undetermined(argument->place.describe("no precision in reach gives this a finite norm"));
  argument->place.fail("this operator is unbounded, so its norm is infinite");
}

/// The functions that are linear over the complex numbers, on the real or the imaginary parts of their
/// arguments.
Value Evaluator::rearranged(const Node& node, const std::vector<Value>& args) {
  if (node.name == "pair") return State{state_of(args[0]).bulk, state_of(args[1]).surface};
  if (node.name == "first") return State{state_of(args[0]).bulk, {}};
  if (node.name == "second") return State{{}, state_of(args[0]).surface};
  if (node.name == "dn") {
    if (setting_.shared_model()) continuum(model(), node);
    return algebra(node).multiply(Operator(Leaf::normal_derivative(), node.place), args[0]);
  }
  Operator total;
  for (std::size_t i = 0; i < args.size(); ++i)
    total = total + restricted(operator_of(args[i]), i % 2 == 0 ? Space::bulk : Space::surface);
  return total;
}

Parts Evaluator::call(const Node& node) {
  const std::string& name = node.name;
  if (name == "norm" || name == "abs" || name == "max_norm" || name == "gradient_norm")
    return {measure(node), {}};
  if (is_operator_function(name)) return function_of(node);
  if (name == "sum" || name == "product") return sum(node);
  if (name == "integrate") return integral(*this, node);
  if (name == "sup") return {Scalar(supremum_over(*this, node)), {}};
  if (name == "bulk" || name == "surface") {
    const Space space = name == "bulk" ? Space::bulk : Space::surface;
    return {State::in(space, vector_from_formula(model(), space, freeze(node.args[0]))), {}};
  }
  if (name == "eigenfunction") {
    const long k = whole_number(node.args[1], "the number of an eigenfunction");
    if (k < 1) node.args[1]->place.fail("eigenfunctions count from 1");
    return {
        State{continuum(model(), node).eigenfunction(whole_number(node.args[0], "the mode or edge"), k), {}},
        {}};
  }
  const std::vector<Parts> args = transformed(node.args, [this](const Expr& arg) { return parts(arg); });
  if (name == "re" || name == "im") return {name == "re" ? args[0].re : args[0].im, {}};
  if (name == "conj") return {args[0].re, algebra(node).multiply(Scalar(-1), args[0].im)};
  if (name == "inner") return algebra(node).inner(args[0], args[1]);
  if (name == "adjoint") return algebra(node).adjoint(args[0], node.type);
  if (name == "pair" || name == "first" || name == "second" || name == "dn" || name == "block") {
    if (node.type.sort == Type::zero) return {};
    return {rearranged(node, transformed(args, &Parts::re)),
            node.type.complex ? rearranged(node, transformed(args, &Parts::im)) : Value()};
  }
  if (const std::string why = setting_.why_undefined(name); !why.empty()) node.place.fail(why);
  return {setting_.at_time(name, checked_time(std::get<Scalar>(args[0].re), node.args[0]->place)), {}};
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
