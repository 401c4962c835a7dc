#pragma once

#include <gmpxx.h>

#include <optional>
#include <string>
#include <string_view>

#include "windermere/real.hpp"

namespace windermere {

using Rational = mpq_class;

/// The ball with |error| added to its radius.
Real widened(Real x, const Real& error);
/// Whether the midpoint of a lies below that of b.
inline bool is_below(const Real& a, const Real& b) { return (a.midpoint() - b.midpoint()).is_negative(); }
/// The ball from `low` to `high`.
inline Real spanning(const Real& low, const Real& high) {
  return widened(ldexp(low + high, -1), ldexp(high - low, -1));
}

/// For a positive base.
Real real_power(const Real& base, const Real& exponent);
Real factorial(long n);

Real to_real(const Rational& x);
/// The midpoint of a finite ball, exactly.
Rational to_rational(const Real& x);
Rational power_of_two(long exponent);
/// The exact value of a decimal such as "-1.5e-3", ".5" or "2D+1"; nothing if the text is not one.
std::optional<Rational> parse_decimal(std::string_view text);
/// The fraction of least denominator within `tolerance` of x.
Rational simplest_fraction(const Rational& x, const Rational& tolerance);

/// An expression of the language, such as "3/8" or "5*2^-200".
std::string number_text(const Rational& x);

/// A number of the language: a ball, and its exact value for as long as that stays a short fraction.
class Scalar {
 public:
  Scalar() : Scalar(Rational(0)) {}
  Scalar(long value) : Scalar(Rational(value)) {}  // NOLINT(google-explicit-constructor)
  explicit Scalar(const Rational& exact) : ball_(to_real(exact)), exact_(exact) {}
  explicit Scalar(Real ball);

  [[nodiscard]] const Real& ball() const { return ball_; }
  [[nodiscard]] const std::optional<Rational>& exact() const { return exact_; }
  [[nodiscard]] bool is_zero() const { return ball_.is_zero(); }
  [[nodiscard]] bool is_whole() const { return exact_ && exact_->get_den() == 1; }
  /// The value, if it is exactly an integer below 2^62.
  [[nodiscard]] std::optional<long> integer() const;
  /// The fraction, or a few digits, for messages.
  [[nodiscard]] std::string to_string() const;

 private:
  Real ball_;
  std::optional<Rational> exact_;
};

Scalar operator-(const Scalar& x);
Scalar operator+(const Scalar& a, const Scalar& b);
Scalar operator-(const Scalar& a, const Scalar& b);
Scalar operator*(const Scalar& a, const Scalar& b);
Scalar operator/(const Scalar& a, const Scalar& b);
Scalar pow(const Scalar& base, const Scalar& exponent);

}  // namespace windermere
