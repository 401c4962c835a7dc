#include "core/formulas/ball_rules.hpp"

#include <map>

#include "core/numbers/arb.hpp"
#include "core/numbers/bessel.hpp"

#if __has_include(<flint/acb_hypgeom.h>)
#include <flint/acb_hypgeom.h>
#else
#include <acb_hypgeom.h>
#endif

namespace windermere {
namespace {

using ArbFunction = void (*)(arb_ptr, arb_srcptr, slong);
using AcbFunction = void (*)(acb_ptr, acb_srcptr, slong);
using Cut = bool (*)(const Rectangle&);

constexpr long largest_whole_power = 1L << 30;  // so that it converts exactly, and takes few squarings
constexpr long narrow_bits = 8;  // with so many correct bits, midpoint and radius overestimate little

static_assert(sizeof(Rectangle) == sizeof(acb_struct));
acb_ptr raw(Rectangle& z) { return reinterpret_cast<acb_ptr>(&z); }
acb_srcptr raw(const Rectangle& z) { return reinterpret_cast<acb_srcptr>(&z); }

Rectangle anything() { return {Real::unknown(), Real::unknown()}; }

Rectangle call_acb(AcbFunction function, const Rectangle& z) {
  Rectangle result;
  function(raw(result), raw(z), working_bits());
  return result;
}

Rectangle call_acb(void (*function)(acb_ptr, acb_srcptr, acb_srcptr, slong), const Rectangle& a,
                   const Rectangle& b) {
  Rectangle result;
  function(raw(result), raw(a), raw(b), working_bits());
  return result;
}

Real hull(const Real& a, const Real& b) { return call_arb(arb_union, a, b); }
bool is_wide(const Real& x) {
  return arb_rel_accuracy_bits(windermere::raw(x)) < narrow_bits && !x.is_exact();
}
bool inside_unit(const Real& x) { return (abs(x) - 1).is_negative(); }

bool meets_negative_axis(const Rectangle& z) { return z.im.contains_zero() && !z.re.is_positive(); }
bool meets_real_rays(const Rectangle& z) { return z.im.contains_zero() && !inside_unit(z.re); }
bool meets_imaginary_rays(const Rectangle& z) { return z.re.contains_zero() && !inside_unit(z.im); }
bool meets_axis_below_one(const Rectangle& z) { return meets_negative_axis({z.re - 1, z.im}); }

/// From the ends of a wide ball, since a product of midpoint and radius would reach far below zero.
Real monotone(const Real& x, bool even, const std::function<Real(const Real&)>& f) {
  const Real ends = hull(f(x.lower()), f(x.upper()));
  return even && x.contains_zero() ? hull(ends, f(0)) : ends;
}

Real whole_power(const Real& x, long n) {
  if (!is_wide(x) || (n < 0 && x.contains_zero())) return pow(x, n);
  return monotone(x, n % 2 == 0, [n](const Real& end) { return pow(end, n); });
}

Real product(const Real& a, const Real& b) {
  if (!is_wide(a) || !is_wide(b)) return a * b;
  return hull(a.lower() * b, a.upper() * b);
}

Rectangle product(const Rectangle& a, const Rectangle& b) {
  return {product(a.re, b.re) - product(a.im, b.im), product(a.re, b.im) + product(a.im, b.re)};
}

Rectangle whole_power(const Rectangle& z, long n) {
  if (n < 0) return whole_power(call_acb(acb_inv, z), -n);
  if (n <= 1) return n == 0 ? Rectangle{1, 0} : z;
  const Rectangle half = whole_power(z, n / 2);
  const Rectangle square{whole_power(half.re, 2) - whole_power(half.im, 2), 2 * product(half.re, half.im)};
  return n % 2 == 0 ? square : product(square, z);
}

bool is_whole(const Real& x) {
  return arb_is_int(windermere::raw(x)) != 0 && (abs(x) - largest_whole_power).is_negative();
}

Real real_power(const Real& x, const Real& p) {
  if (is_whole(p)) return whole_power(x, static_cast<long>(p.to_double()));
  if (x.contains_zero() && p.is_positive())
    return x.upper().is_positive() ? hull(0, call_arb(arb_pow, x.upper(), p)) : Real(0);
  return call_arb(arb_pow, x, p);
}

Rectangle complex_power(const Rectangle& z, const Rectangle& p) {
  if (p.im.is_zero() && is_whole(p.re)) return whole_power(z, static_cast<long>(p.re.to_double()));
  return meets_negative_axis(z) ? anything() : call_acb(acb_pow, z, p);
}

Rectangle complex_atan(const Rectangle& z) {
  return meets_imaginary_rays(z) ? anything() : call_acb(acb_atan, z);
}

Rectangle complex_atan2(const Rectangle& y, const Rectangle& x) {
  if (x.re.is_positive()) return complex_atan(call_acb(acb_div, y, x));
  if (y.re.contains_zero()) return anything();
  const Rectangle angle = complex_atan(call_acb(acb_div, x, y));
  return {ldexp(Real::pi(), -1) * (y.re.is_positive() ? 1 : -1) - angle.re, -angle.im};
}

/// For a whole order, J and its derivative are at most e^|Im z|.
Rectangle complex_bessel(const Rectangle& order, const Rectangle& z) {
  if (!order.im.is_zero() || !is_whole(order.re))
    return meets_negative_axis(z) ? anything() : call_acb(acb_hypgeom_bessel_j, order, z);
  const Real distance = z.re.radius() + z.im.radius();
  const bool near = (distance - 1).is_negative();
  const Rectangle middle =
      near ? call_acb(acb_hypgeom_bessel_j, order, {z.re.midpoint(), z.im.midpoint()}) : Rectangle();
  const Real error = exp(abs(z.im).upper()) * (near ? distance : 1);
  return {widened(middle.re, error), widened(middle.im, error)};
}

Real real_sign(const Real& x, const Real& /*same*/) {
  return call_arb([](arb_ptr sign, arb_srcptr a, slong) { arb_sgn(sign, a); }, x);
}

Rectangle negated(const Rectangle& z, const Rectangle& /*same*/) { return {-z.re, -z.im}; }
Rectangle not_analytic(const Rectangle& /*a*/, const Rectangle& /*b*/) { return anything(); }

BallRule unary(ArbFunction real, AcbFunction complex = nullptr, Cut cut = nullptr) {
  return {[real](const Real& x, const Real&) { return call_arb(real, x); },
          [complex, cut](const Rectangle& z, const Rectangle&) {
            return complex == nullptr || (cut != nullptr && cut(z)) ? anything() : call_acb(complex, z);
          }};
}

/// A function on [−1, 1] that rises or falls.
BallRule inverse_circular(ArbFunction real, AcbFunction complex) {
  BallRule rule = unary(real, complex, meets_real_rays);
  rule.real = [real](const Real& x, const Real&) {
    if (!x.is_finite() || (abs(x) - 1).is_positive()) return call_arb(real, x);
    return monotone(x, false, [real](const Real& end) { return call_arb(real, max(-1, min(1, end))); });
  };
  return rule;
}

BallRule logarithm(long base) {
  return {
      [base](const Real& x, const Real&) { return log(x) / log(Real(base)); },
      [base](const Rectangle& z, const Rectangle&) {
        return meets_negative_axis(z) ? anything() : product(call_acb(acb_log, z), {1 / log(Real(base)), 0});
      }};
}

std::map<std::string, BallRule> make_rules() {
  using R = const Real&;
  using Z = const Rectangle&;
  return {
      {"neg", {[](R a, R) { return -a; }, negated}},
      {"+", {[](R a, R b) { return a + b; }, [](Z a, Z b) { return call_acb(acb_add, a, b); }}},
      {"-", {[](R a, R b) { return a - b; }, [](Z a, Z b) { return call_acb(acb_sub, a, b); }}},
      {"*", {[](R a, R b) { return product(a, b); }, [](Z a, Z b) { return product(a, b); }}},
      {"/", {[](R a, R b) { return a / b; }, [](Z a, Z b) { return call_acb(acb_div, a, b); }}},
      {"^", {real_power, complex_power}},
      {"exp", unary(arb_exp, acb_exp)},
      {"log", unary(arb_log, acb_log, meets_negative_axis)},
      {"ln", unary(arb_log, acb_log, meets_negative_axis)},
      {"log2", logarithm(2)},
      {"log10", logarithm(10)},
      {"sqrt",
       {[](R a, R) { return a.is_negative() ? sqrt(a) : sqrt_nonnegative(a); },
        unary(arb_sqrt, acb_sqrt, meets_negative_axis).complex}},
      {"sin", unary(arb_sin, acb_sin)},
      {"cos", unary(arb_cos, acb_cos)},
      {"tan", unary(arb_tan, acb_tan)},
      {"sec", unary(arb_sec, acb_sec)},
      {"cot", unary(arb_cot, acb_cot)},
      {"csc", unary(arb_csc, acb_csc)},
      {"asin", inverse_circular(arb_asin, acb_asin)},
      {"acos", inverse_circular(arb_acos, acb_acos)},
      {"atan", unary(arb_atan, acb_atan, meets_imaginary_rays)},
      {"sinh", unary(arb_sinh, acb_sinh)},
      {"cosh", unary(arb_cosh, acb_cosh)},
      {"tanh", unary(arb_tanh, acb_tanh)},
      {"sech", unary(arb_sech, acb_sech)},
      {"coth", unary(arb_coth, acb_coth)},
      {"csch", unary(arb_csch, acb_csch)},
      {"asinh", unary(arb_asinh, acb_asinh, meets_imaginary_rays)},
      {"acosh", unary(arb_acosh, acb_acosh, meets_axis_below_one)},
      {"atanh", unary(arb_atanh, acb_atanh, meets_real_rays)},
      {"atan2", {[](R y, R x) { return call_arb(arb_atan2, y, x); }, complex_atan2}},
      {"abs", {[](R a, R) { return a.contains_zero() ? hull(0, abs(a).upper()) : abs(a); }, not_analytic}},
      {"sign", {real_sign, not_analytic}},
      {"floor", unary(arb_floor)},
      {"ceil", unary(arb_ceil)},
      {"min", {[](R a, R b) { return min(a, b); }, not_analytic}},
      {"max", {[](R a, R b) { return max(a, b); }, not_analytic}},
      {"besselj", {bessel_j, complex_bessel}},
      {"besselj_zero", {[](R, R) { return Real::unknown(); }, not_analytic}},
  };
}

}  // namespace

const BallRule& ball_rule(const std::string& name) {
  static const std::map<std::string, BallRule> rules = make_rules();
  return rules.at(name);
}

Rectangle cosine_map(const Real& radius, const Rectangle& z) {
  const auto hyperbolic = [&z](ArbFunction function, bool even) {
    return monotone(z.im, even, [function](const Real& end) { return call_arb(function, end); });
  };
  return {radius * product(cos(z.re), hyperbolic(arb_cosh, true)),
          -radius * product(sin(z.re), hyperbolic(arb_sinh, false))};
}

}  // namespace windermere
