#include "core/language/functions.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "core/numbers/arb.hpp"
#include "core/numbers/bessel.hpp"
#include "core/support/context.hpp"

namespace windermere {
namespace {

using Args = std::vector<Scalar>;
using ArbFunction = void (*)(arb_ptr, arb_srcptr, slong);

constexpr long deciding_bits = 4096;  // at which a function still takes under a millisecond

void require(bool holds, const std::string& what, const Scalar& value) {
  if (!holds) throw std::domain_error(what + ", here " + value.to_string());
}

bool at_most_zero(const Scalar& x) { return x.is_zero() || x.ball().is_negative(); }

/// A function of Arb's, defined except where `outside` is certain.
Function unary(const std::string& name, ArbFunction function, bool (*outside)(const Scalar&) = nullptr) {
  return {name, 1, 1, [=](const Args& x) {
            if (outside != nullptr) require(!outside(x[0]), name + " is not defined at its argument", x[0]);
            return Scalar(call_arb(function, x[0].ball()));
          }};
}

Function logarithm(const std::string& name, long base) {
  return {name, 1, 1, [=](const Args& x) {
            require(!at_most_zero(x[0]), name + " needs a positive number", x[0]);
            if (base == 0) return Scalar(log(x[0].ball()));
            const Real value = log(x[0].ball()) / log(Real(base));
            if (!x[0].exact() || arb_contains_int(raw(value)) == 0) return Scalar(value);
            const Scalar whole = std::lround(value.to_double());
            return pow(base, whole).exact() == x[0].exact() ? whole : Scalar(value);
          }};
}

bool beyond_one(const Scalar& x) { return (abs(x.ball()) - 1).is_positive(); }

Scalar square_root(const Args& x) {
  require(!x[0].ball().is_negative(), "sqrt needs a number that is not negative", x[0]);
  if (const auto& exact = x[0].exact()) {
    const Rational root(sqrt(exact->get_num()), sqrt(exact->get_den()));
    if (root * root == *exact) return Scalar(root);
  }
  return Scalar(sqrt_nonnegative(x[0].ball()));
}

Scalar larger(const Scalar& a, const Scalar& b) {
  const Real difference = (a - b).ball();
  if (difference.is_negative()) return b;
  return difference.is_zero() || difference.is_positive() ? a : Scalar(max(a.ball(), b.ball()));
}

Scalar largest(const Args& x) {
  Scalar result = x[0];
  for (const Scalar& next : x) result = &next == x.data() ? result : larger(result, next);
  return result;
}

Scalar smallest(Args x) {
  for (Scalar& entry : x) entry = -entry;
  return -largest(x);
}

Scalar absolute(const Args& x) {
  if (x[0].ball().is_negative()) return -x[0];
  return x[0].exact() ? x[0] : Scalar(abs(x[0].ball()));
}

Scalar floor_of(const Scalar& x) {
  if (!x.exact()) return Scalar(call_arb(arb_floor, x.ball()));
  mpz_class whole;
  mpz_fdiv_q(whole.get_mpz_t(), x.exact()->get_num_mpz_t(), x.exact()->get_den_mpz_t());
  return Scalar(Rational(whole));
}

Scalar sign_of(const Args& x) {
  Real sign;
  arb_sgn(raw(sign), raw(x[0].ball()));
  return Scalar(sign);
}

Scalar bessel_value(const Args& x) {
  require(x[0].integer() || !x[1].ball().is_negative(), "besselj of a fractional order needs x >= 0", x[1]);
  return Scalar(bessel_j(x[0].ball(), x[1].ball()));
}

Scalar bessel_zero(const Args& x) {
  const std::optional<long> m = x[0].integer();
  const long k = x[1].integer().value_or(0);
  require(m.has_value(), "besselj_zero needs a whole order", x[0]);
  require(k >= 1 && k <= 1'000'000'000, "besselj_zero counts the zeros from 1 to 10^9", x[1]);
  return Scalar(bessel_zeros(std::labs(m.value_or(0)), k, 1)[0]);
}

Scalar gamma_value(const Scalar& x) {
  constexpr long largest_exact = 1000;
  require(!x.is_whole() || x.ball().is_positive(), "gamma and factorial have a pole at a whole number", x);
  if (x.integer().value_or(largest_exact) >= largest_exact) return Scalar(call_arb(arb_gamma, x.ball()));
  return Scalar(Rational(mpz_class::factorial(x.integer().value_or(1) - 1)));
}

Scalar binomial_value(const Args& x) {
  constexpr long most_factors = 200;
  const Scalar& n = x[0];
  const bool counts = n.is_whole() && !n.ball().is_negative();
  const Scalar k = counts && x[1].is_whole() && is_below((n - x[1]).ball(), x[1].ball()) ? n - x[1] : x[1];
  if (k.is_whole() && k.ball().is_negative()) return 0;
  if (k.integer().value_or(most_factors) < most_factors) {
    Scalar product = 1;
    for (long j = 0; j < k.integer().value_or(0); ++j) product = product * (n - j) / (j + 1);
    return product;
  }
  if (k.is_whole() && n.ball().is_negative()) return pow(-1, k) * binomial_value({k - n - 1, k});
  return gamma_value(n + 1) *
         Scalar(call_arb(arb_rgamma, (k + 1).ball()) * call_arb(arb_rgamma, (n - k + 1).ball()));
}

std::vector<Function> make_functions() {
  return {
      unary("exp", arb_exp),
      logarithm("log", 0),
      logarithm("ln", 0),
      logarithm("log2", 2),
      logarithm("log10", 10),
      {"sqrt", 1, 1, square_root},
      unary("sin", arb_sin),
      unary("cos", arb_cos),
      unary("tan", arb_tan),
      unary("sec", arb_sec),
      unary("cot", arb_cot, [](const Scalar& x) { return x.is_zero(); }),
      unary("csc", arb_csc, [](const Scalar& x) { return x.is_zero(); }),
      unary("asin", arb_asin, beyond_one),
      unary("acos", arb_acos, beyond_one),
      unary("atan", arb_atan),
      unary("sinh", arb_sinh),
      unary("cosh", arb_cosh),
      unary("tanh", arb_tanh),
      unary("sech", arb_sech),
      unary("coth", arb_coth, [](const Scalar& x) { return x.is_zero(); }),
      unary("csch", arb_csch, [](const Scalar& x) { return x.is_zero(); }),
      unary("asinh", arb_asinh),
      unary("acosh", arb_acosh, [](const Scalar& x) { return (x - 1).ball().is_negative(); }),
      unary("atanh", arb_atanh, [](const Scalar& x) { return at_most_zero(1 - x * x); }),
      {"atan2", 2, 2, [](const Args& x) { return Scalar(call_arb(arb_atan2, x[0].ball(), x[1].ball())); }},
      {"abs", 1, 1, absolute, false},
      {"sign", 1, 1, sign_of, false},
      {"floor", 1, 1, [](const Args& x) { return floor_of(x[0]); }, false},
      {"ceil", 1, 1, [](const Args& x) { return -floor_of(-x[0]); }, false},
      {"min", 2, 1000, smallest, false},
      {"max", 2, 1000, largest, false},
      {"besselj", 2, 2, bessel_value},
      {"besselj_zero", 2, 2, bessel_zero},
      {"gamma", 1, 1, [](const Args& x) { return gamma_value(x[0]); }, true, false},
      {"factorial", 1, 1, [](const Args& x) { return gamma_value(x[0] + 1); }, true, false},
      {"binomial", 2, 2, binomial_value, true, false},
  };
}

Scalar checked_power(const Scalar& base, const Scalar& exponent) {
  if (base.is_zero() && exponent.ball().is_negative()) throw std::domain_error("division by zero");
  const bool whole = arb_contains_int(raw(exponent.ball())) != 0;
  require(whole || !base.ball().is_negative(), "a fractional power needs a base that is not negative", base);
  return pow(base, exponent);
}

/// Whether the form of an expression shows that it is not negative, wherever it has a value.
bool never_negative(const Expr& x) {
  if (x->type.complex) return false;
  const auto any = [&x] { return std::ranges::any_of(x->args, never_negative); };
  const auto all = [&x] { return std::ranges::all_of(x->args, never_negative); };
  switch (x->op) {
    case Op::number:
    case Op::constant: return x->value.is_zero() || x->value.ball().is_positive();
    case Op::name: return true;
    case Op::add:
    case Op::multiply:
    case Op::divide: return all();
    case Op::power:
      return never_negative(x->args[0]) ||
             (x->args[1]->op == Op::number && x->args[1]->value.integer().value_or(1) % 2 == 0);
    case Op::call:
      return x->name == "abs" || x->name == "sqrt" || x->name == "exp" || x->name == "norm" ||
             x->name == "gradient_norm" || x->name == "max_norm" || (x->name == "max" && any()) ||
             (x->name == "min" && all());
    case Op::variable:
    case Op::index:
    case Op::coordinate:
    case Op::list:
    case Op::negate:
    case Op::subtract:
    case Op::compare: break;
  }
  return false;
}

/// The value of an expression of literals, pi and e; nothing for any other.
std::optional<Scalar> literal_value(const Expr& x) {
  const bool known = x->op == Op::name   ? x->name == "pi" || x->name == "e"
                     : x->op == Op::call ? find_function(x->name) != nullptr
                                         : x->op == Op::number || (x->op != Op::list && !x->args.empty());
  if (!known) return std::nullopt;
  Args args;
  for (const Expr& arg : x->args) {
    std::optional<Scalar> value = literal_value(arg);
    if (!value) return std::nullopt;
    args.push_back(std::move(*value));
  }
  return scalar_operation(*x, args);
}

/// A root is taken of the part of a ball that is not negative. If there is another part, it may not exist.
/// A constant is decided here, since a model or a run in double does not raise its precision.
void check_root(const Node& node, const Args& x) {
  const bool root = node.is_call("sqrt") || (node.op == Op::power && !x[1].integer());
  if (!root || !x[0].ball().contains_zero() || !x[0].ball().lower().is_negative()) return;
  if (never_negative(node.args[0])) return;
  if (node.depends == 0 && working_bits() < deciding_bits) {
    const PrecisionScope precision(deciding_bits);
    if (const std::optional<Scalar> sharper = literal_value(node.args[0])) {
      const bool may_be_whole = node.op == Op::power && arb_contains_int(raw(x[1].ball())) != 0;
      require(may_be_whole || !sharper->ball().is_negative(), "a root needs a number that is not negative",
              *sharper);
      if (sharper->ball().is_positive()) return;
    }
  }
  if (context().certify) {
    throw Undetermined(
        node.place.describe("cannot certify: no precision in reach shows that this root exists"));
  }
  lower_trust(Trust::assumed, "a number under a root that cancels is taken as not negative");
}

Scalar operation_value(const Node& node, const Args& x) {
  switch (node.op) {
    case Op::number: return Scalar(node.value.exact().value_or(0));
    case Op::constant: return node.value;
    case Op::name: return Scalar(node.name == "pi" ? Real::pi() : exp(Real(1)));
    case Op::negate: return -x[0];
    case Op::add: return x[0] + x[1];
    case Op::subtract: return x[0] - x[1];
    case Op::multiply: return x[0] * x[1];
    case Op::divide:
      if (x[1].is_zero()) throw std::domain_error("division by zero");
      return x[0] / x[1];
    case Op::power: return checked_power(x[0], x[1]);
    case Op::call: return find_function(node.name)->value(x);
    case Op::variable:
    case Op::index:
    case Op::coordinate:
    case Op::list:
    case Op::compare: break;
  }
  unreachable();
}

}  // namespace

const std::vector<Function>& scalar_functions() {
  static const std::vector<Function> functions = make_functions();
  return functions;
}

const Function* find_function(std::string_view name) {
  const std::vector<Function>& all = scalar_functions();
  const auto found =
      std::ranges::find_if(all, [name](const Function& function) { return function.name == name; });
  return found == all.end() ? nullptr : &*found;
}

bool oscillates(const Node& node) {
  static const std::set<std::string> names{"sin", "cos",     "tan",   "sec", "cot",
                                           "csc", "besselj", "floor", "ceil"};
  return node.op == Op::call && names.contains(node.name);
}

bool may_be_negative(const Expr& x) {
  if (never_negative(x)) return false;
  return x->op == Op::negate || x->op == Op::subtract || x->op == Op::call ||
         std::ranges::any_of(x->args, may_be_negative);
}

Scalar scalar_operation(const Node& node, const Args& args) {
  Scalar result;
  try {
    result = operation_value(node, args);
    if (result.ball().is_finite()) check_root(node, args);
  } catch (const std::domain_error& error) {
    throw OutsideDomain(node.place, error.what());
  }
  if (!result.ball().is_finite()) {
    throw Undetermined(
        node.place.describe("no precision in reach gives this a finite value; it may be a division by zero"));
  }
  return result;
}

}  // namespace windermere
