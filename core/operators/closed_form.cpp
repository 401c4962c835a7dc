// A closed form is a rational combination of products of rational powers of positive atoms: π, e, whole
// numbers and logarithms. Every rule is an identity, so nothing rests on the atoms being independent.

#include "core/operators/evaluator.hpp"

#include <map>

#include "core/language/functions.hpp"
#include "core/numbers/arb.hpp"
#include "core/support/context.hpp"
#include "core/support/transformed.hpp"

namespace windermere {
namespace {

// These keep an attempt as cheap as a few functions of a ball.
constexpr long most_nodes = 200;
constexpr std::size_t most_closed_terms = 64;
constexpr long highest_power_of_a_sum = 16;
constexpr unsigned long largest_trial_divisor = 1000;

constexpr long half_turn = 12;  // angles count in π/12

enum class Kind { pi, log_of_pi, e, whole, log_of_whole };
using Atom = std::pair<Kind, mpz_class>;
using Product = std::map<Atom, Rational>;  ///< the exponents; that of a whole number lies in (0, 1)
using Sum = std::map<Product, Rational>;   ///< the coefficients
using Form = std::optional<Sum>;

template <class Key>
void add_to(std::map<Key, Rational>& map, const Key& key, const Rational& amount) {
  if ((map[key] += amount) == 0) map.erase(key);
}

Sum constant(const Rational& value) { return value == 0 ? Sum() : Sum{{Product(), value}}; }
Sum atom(Kind kind, const mpz_class& number = 0) { return {{Product{{{kind, number}, 1}}, 1}}; }

std::optional<Rational> rational(const Form& x) {
  if (x && x->empty()) return 0;
  return x && x->size() == 1 && x->begin()->first.empty() ? std::optional(x->begin()->second) : std::nullopt;
}

/// A positive fraction as powers of small primes, and of what they leave.
Product factors(const Rational& x) {
  Product result;
  for (auto [rest, sign] : {std::pair<mpz_class, long>(x.get_num(), 1), {x.get_den(), -1}}) {
    for (mpz_class divisor = 2; divisor <= largest_trial_divisor && rest > 1; ++divisor) {
      const auto count = mpz_remove(rest.get_mpz_t(), rest.get_mpz_t(), divisor.get_mpz_t());
      add_to(result, {Kind::whole, divisor}, Rational(sign * static_cast<long>(count)));
    }
    mpz_class root;
    for (unsigned long degree = 2; rest > 1 && mpz_perfect_power_p(rest.get_mpz_t()) != 0; ++degree) {
      for (; mpz_root(root.get_mpz_t(), rest.get_mpz_t(), degree) != 0; rest = root)
        sign *= static_cast<long>(degree);
    }
    if (rest > 1) add_to(result, {Kind::whole, rest}, Rational(sign));
  }
  return result;
}

/// With the whole powers of whole numbers moved into the coefficient.
Form term(Rational coefficient, const Product& product) {
  Product reduced;
  for (const auto& [base, exponent] : product) {
    mpz_class whole;
    if (base.first == Kind::whole) {
      mpz_fdiv_q(whole.get_mpz_t(), exponent.get_num_mpz_t(), exponent.get_den_mpz_t());
      const auto factor = pow(Scalar(Rational(base.second)), Scalar(Rational(whole))).exact();
      if (!factor) return std::nullopt;
      coefficient *= *factor;
    }
    add_to(reduced, base, Rational(exponent - whole));
  }
  return Sum{{reduced, coefficient}};
}

Form plus(Form a, const Form& b, const Rational& factor = 1) {
  if (!a || !b) return std::nullopt;
  for (const auto& [product, coefficient] : *b) add_to(*a, product, Rational(factor * coefficient));
  return a->size() <= most_closed_terms ? a : std::nullopt;
}

Form times(const Form& a, const Form& b) {
  if (!a || !b) return std::nullopt;
  Form result = Sum();
  for (const auto& [left, first] : *a) {
    for (const auto& [right, second] : *b) {
      Product both = left;
      for (const auto& [base, exponent] : right) add_to(both, base, exponent);
      result = plus(std::move(result), term(first * second, both));
    }
  }
  return result;
}

Form power(const Form& base, const Rational& exponent) {
  if (!base || base->empty()) return exponent > 0 ? base : std::nullopt;
  const bool whole = exponent.get_den() == 1;
  if (base->size() > 1) {
    if (!whole || exponent < 0 || exponent > highest_power_of_a_sum) return std::nullopt;
    return exponent == 0 ? constant(1) : times(base, power(base, exponent - 1));
  }
  const auto& [product, coefficient] = *base->begin();
  if (coefficient < 0 && !whole) return std::nullopt;
  Product raised;
  for (const Product& part : {product, factors(abs(coefficient))}) {
    for (const auto& [factor, own] : part) add_to(raised, factor, Rational(own * exponent));
  }
  return term(coefficient < 0 && exponent.get_num() % 2 != 0 ? -1 : 1, raised);
}

Form over(const Form& a, const Form& b) {
  if (!a || !b || a->empty() || b->size() <= 1) return times(a, power(b, -1));
  const Rational ratio = a->begin()->second / b->begin()->second;
  return rational(plus(a, b, -ratio)) == 0 ? Form(constant(ratio)) : std::nullopt;
}

Form logarithm(const Form& x) {
  if (!x || x->size() != 1 || x->begin()->second < 0) return std::nullopt;
  Form result = Sum();
  for (const Product& part : {x->begin()->first, factors(x->begin()->second)}) {
    for (const auto& [base, exponent] : part) {
      const Form own = base.first == Kind::e       ? Form(constant(1))
                       : base.first == Kind::pi    ? Form(atom(Kind::log_of_pi))
                       : base.first == Kind::whole ? Form(atom(Kind::log_of_whole, base.second))
                                                   : std::nullopt;
      result = plus(std::move(result), own, exponent);
    }
  }
  return result;
}

Form exponential(const Form& x) {
  if (!x) return x;
  Form result = constant(1);
  for (const auto& [product, coefficient] : *x) {
    Form base = product.empty() ? Form(atom(Kind::e)) : std::nullopt;
    if (product.size() == 1 && product.begin()->second == 1) {
      const auto& [kind, number] = product.begin()->first;
      if (kind == Kind::log_of_pi) base = atom(Kind::pi);
      if (kind == Kind::log_of_whole) base = constant(number);
    }
    result = times(result, power(base, coefficient));
  }
  return result;
}

Form angle(long steps) { return plus(Sum(), atom(Kind::pi), Rational(steps) / half_turn); }

Form sine(const Form& x) {
  const std::optional<Rational> steps = rational(over(x, angle(1)));
  if (!steps || steps->get_den() != 1) return std::nullopt;
  const auto turned = static_cast<long>(mpz_fdiv_ui(steps->get_num_mpz_t(), 2 * half_turn));
  static const std::map<long, long> four_times_square{{0, 0}, {2, 1}, {3, 2}, {4, 3}, {6, 4}};
  const auto found = four_times_square.find(std::min(turned % half_turn, half_turn - turned % half_turn));
  if (found == four_times_square.end()) return std::nullopt;
  return plus(Sum(), power(constant(found->second), Rational(1, 2)),
              Rational(turned < half_turn ? 1 : -1, 2));
}

Form cosine(const Form& x) { return sine(plus(x, angle(half_turn / 2))); }
Form tangent(const Form& x) { return over(sine(x), cosine(x)); }

/// The angle in the half turn from `first` on at which the function is x.
Form arc(Form (*function)(const Form&), const Form& x, long first) {
  for (long steps = first; x && steps <= first + half_turn; ++steps) {
    if (function(angle(steps)) == x) return angle(steps);
  }
  return std::nullopt;
}

Scalar value_of(const Sum& x) {
  Scalar sum;
  for (const auto& [product, coefficient] : x) {
    Scalar part(coefficient);
    for (const auto& [base, exponent] : product) {
      const auto& [kind, number] = base;
      const Real inner = kind == Kind::e ? exp(Real(1)) : number == 0 ? Real::pi() : to_real(number);
      const bool is_logarithm = kind == Kind::log_of_pi || kind == Kind::log_of_whole;
      part = part * pow(Scalar(is_logarithm ? log(inner) : inner), Scalar(exponent));
    }
    sum = sum + part;
  }
  return sum;
}

Form exactly(const std::optional<Rational>& value) { return value ? Form(constant(*value)) : std::nullopt; }

Form function_value(const std::string& name, const std::vector<Sum>& x) {
  if (name == "sqrt") return power(x[0], Rational(1, 2));
  if (name == "exp") return exponential(x[0]);
  if (name == "log" || name == "ln") return logarithm(x[0]);
  if (name == "log2") return over(logarithm(x[0]), logarithm(constant(2)));
  if (name == "log10") return over(logarithm(x[0]), logarithm(constant(10)));
  if (name == "sin") return sine(x[0]);
  if (name == "cos") return cosine(x[0]);
  if (name == "tan") return tangent(x[0]);
  if (name == "cot") return over(cosine(x[0]), sine(x[0]));
  if (name == "sec") return power(cosine(x[0]), -1);
  if (name == "csc") return power(sine(x[0]), -1);
  if (name == "asin") return arc(sine, x[0], -half_turn / 2);
  if (name == "acos") return arc(cosine, x[0], 0);
  if (name == "atan") return arc(tangent, x[0], -half_turn / 2);
  const Function* function = find_function(name);
  if (function->analytic) return std::nullopt;
  if (name == "abs") return times(x[0], function_value("sign", x));
  return exactly(function->value(transformed(x, value_of)).exact());
}

Form form_of(const Node& node, const ExactLeaves& leaves) {
  if (node.op == Op::number || node.op == Op::constant) return exactly(node.value.exact());
  if (node.op == Op::name && (node.name == "pi" || node.name == "e"))
    return atom(node.name == "pi" ? Kind::pi : Kind::e);
  if (node.args.empty()) return leaves ? exactly(leaves(node)) : std::nullopt;
  if (node.op == Op::call && find_function(node.name) == nullptr) return std::nullopt;
  charge(20, "this expression");
  std::vector<Sum> x;
  for (const Expr& arg : node.args) {
    Form form = form_of(*arg, leaves);
    if (!form) return form;
    x.push_back(std::move(*form));
  }
  switch (node.op) {
    case Op::negate: return plus(Sum(), x[0], -1);
    case Op::add: return plus(x[0], x[1]);
    case Op::subtract: return plus(x[0], x[1], -1);
    case Op::multiply: return times(x[0], x[1]);
    case Op::divide: return over(x[0], x[1]);
    case Op::power:
      if (const std::optional<Rational> exponent = rational(x[1])) return power(x[0], *exponent);
      return exponential(times(x[1], logarithm(x[0])));
    case Op::call: return function_value(node.name, x);
    case Op::number:
    case Op::constant:
    case Op::name:
    case Op::variable:
    case Op::index:
    case Op::coordinate:
    case Op::list:
    case Op::compare: break;
  }
  return std::nullopt;
}

}  // namespace

Scalar whole_if_proven(const Node& expression, Scalar value, const ExactLeaves& leaves) {
  if (value.exact() || expression.size > most_nodes || arb_contains_int(raw(value.ball())) == 0) return value;
  if (value.ball().radius().log2_magnitude() > 0) return value;
  const std::optional<Rational> exact = rational(form_of(expression, leaves));
  return exact ? Scalar(*exact) : value;
}

}  // namespace windermere
