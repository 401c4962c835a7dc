#include "core/numbers/scalar.hpp"

#include <cmath>

#include "core/numbers/arb.hpp"
#include "core/support/limits.hpp"

namespace windermere {
namespace {

constexpr std::size_t longest_exact_bits = 1 << 16;  // a longer fraction costs more than it is worth
constexpr double largest_exact_exponent = 1024;      // of a ball that becomes a fraction: the range of double
// A message shows a fraction up to about 40 digits, and with a numerator up to 9.
constexpr std::size_t longest_shown_bits = 130;
constexpr long largest_shown_numerator = 1'000'000'000;
constexpr long longest_plain_twos = 100;  // a larger power of 2 in a number is written as one

std::size_t length_in_bits(const Rational& x) {
  return mpz_sizeinbase(x.get_num_mpz_t(), 2) + mpz_sizeinbase(x.get_den_mpz_t(), 2);
}

Scalar exact_if_short(const Rational& x) {
  return length_in_bits(x) <= longest_exact_bits ? Scalar(x) : Scalar(to_real(x));
}

Rational rational_power(const Rational& base, long exponent) {
  Rational result;
  mpz_pow_ui(result.get_num_mpz_t(), base.get_num_mpz_t(), std::labs(exponent));
  mpz_pow_ui(result.get_den_mpz_t(), base.get_den_mpz_t(), std::labs(exponent));
  return exponent < 0 ? Rational(1 / result) : result;
}

/// Removes a leading sign, and tells whether it was a minus.
bool take_sign(std::string_view& text) {
  const bool negative = text.starts_with('-');
  if (negative || text.starts_with('+')) text.remove_prefix(1);
  return negative;
}

std::string_view take_digits(std::string_view& text) {
  const std::string_view digits = text.substr(0, text.find_first_not_of("0123456789"));
  text.remove_prefix(digits.size());
  return digits;
}

}  // namespace

Real widened(Real x, const Real& error) {
  x.widen(error);
  return x;
}

Real real_power(const Real& base, const Real& exponent) { return call_arb(arb_pow, base, exponent); }

Real factorial(long n) {
  Real result;
  arb_fac_ui(raw(result), static_cast<ulong>(n), working_bits());
  return result;
}

Real to_real(const Rational& x) {
  Real numerator;
  arf_set_mpz(arb_midref(raw(numerator)), x.get_num_mpz_t());
  const std::size_t twos = mpz_scan1(x.get_den_mpz_t(), 0);
  if (twos + 1 == mpz_sizeinbase(x.get_den_mpz_t(), 2)) return ldexp(numerator, -static_cast<long>(twos));
  Real denominator;
  arf_set_mpz(arb_midref(raw(denominator)), x.get_den_mpz_t());
  return numerator / denominator;
}

Rational to_rational(const Real& x) {
  fmpq_t fraction;
  fmpq_init(fraction);
  arf_get_fmpq(fraction, arb_midref(raw(x)));
  Rational result;
  fmpq_get_mpq(result.get_mpq_t(), fraction);
  fmpq_clear(fraction);
  return result;
}

Rational power_of_two(long exponent) { return rational_power(2, exponent); }

std::optional<Rational> parse_decimal(std::string_view text) {
  const bool negative = take_sign(text);
  std::string digits(take_digits(text));
  long exponent = 0;
  if (text.starts_with('.')) {
    text.remove_prefix(1);
    const std::string_view fraction = take_digits(text);
    digits += fraction;
    exponent = -static_cast<long>(fraction.size());
  }
  if (digits.empty()) return std::nullopt;
  if (!text.empty()) {
    // Fortran writes the letter D or Q, and drops the letter before a signed exponent of three digits.
    const bool letter = std::string_view("eEdDqQ").find(text.front()) != std::string_view::npos;
    if (letter) text.remove_prefix(1);
    const bool negative_exponent = take_sign(text);
    const std::string_view written = take_digits(text);
    if (written.empty() || !text.empty() || written.size() > 9 || (!letter && written.size() != 3))
      return std::nullopt;
    const long size = std::stol(std::string(written));
    if (size > limits::decimal_exponent) return std::nullopt;
    exponent += negative_exponent ? -size : size;
  }
  const Rational value = mpz_class(digits, 10) * rational_power(10, exponent);
  return negative ? Rational(-value) : value;
}

Rational simplest_fraction(const Rational& x, const Rational& tolerance) {
  Rational low = x - tolerance;
  const Rational high = x + tolerance;
  if (low <= 0 && high >= 0) return 0;
  if (high < 0) return -simplest_fraction(-x, tolerance);
  const mpz_class whole = low.get_num() / low.get_den();
  if (whole == low) return low;
  if (whole + 1 <= high) return Rational(whole + 1);
  const Rational next_low = 1 / (high - whole);
  const Rational next_high = 1 / (low - whole);
  return whole + 1 / simplest_fraction((next_low + next_high) / 2, (next_high - next_low) / 2);
}

std::string number_text(const Rational& x) {
  if (x == 0) return "0";
  const long twos = static_cast<long>(mpz_scan1(x.get_num_mpz_t(), 0) - mpz_scan1(x.get_den_mpz_t(), 0));
  if (std::labs(twos) <= longest_plain_twos) return x.get_str();
  const Rational odd = x / power_of_two(twos);
  return (odd == 1 ? "" : odd.get_str() + "*") + "2^" + std::to_string(twos);
}

Scalar::Scalar(Real ball) : ball_(std::move(ball)) {
  if (ball_.is_zero() || (ball_.is_exact() && std::abs(ball_.log2_magnitude()) < largest_exact_exponent))
    exact_ = to_rational(ball_);
}

std::optional<long> Scalar::integer() const {
  if (!exact_ || exact_->get_den() != 1 || mpz_sizeinbase(exact_->get_num_mpz_t(), 2) > 62)
    return std::nullopt;
  return exact_->get_num().get_si();
}

std::string Scalar::to_string() const {
  const bool readable = exact_ && length_in_bits(*exact_) < longest_shown_bits &&
                        (exact_->get_den() == 1 || abs(exact_->get_num()) < largest_shown_numerator);
  return readable ? exact_->get_str() : ball_.to_string(8);
}

Scalar operator-(const Scalar& x) { return x.exact() ? Scalar(Rational(-*x.exact())) : Scalar(-x.ball()); }

Scalar operator+(const Scalar& a, const Scalar& b) {
  return a.exact() && b.exact() ? exact_if_short(*a.exact() + *b.exact()) : Scalar(a.ball() + b.ball());
}

Scalar operator-(const Scalar& a, const Scalar& b) { return a + -b; }

Scalar operator*(const Scalar& a, const Scalar& b) {
  return a.exact() && b.exact() ? exact_if_short(*a.exact() * *b.exact()) : Scalar(a.ball() * b.ball());
}

Scalar operator/(const Scalar& a, const Scalar& b) {
  const bool exact = a.exact() && b.exact() && !b.is_zero();
  return exact ? exact_if_short(*a.exact() / *b.exact()) : Scalar(a.ball() / b.ball());
}

Scalar pow(const Scalar& base, const Scalar& exponent) {
  const std::optional<long> whole = exponent.integer();
  if (!whole) {
    if (base.is_zero() && exponent.ball().is_positive()) return 0;
    if (base.ball().contains_zero() && base.ball().is_finite() && exponent.ball().is_positive())
      return Scalar(widened(0, call_arb(arb_pow, abs(base.ball()).upper(), exponent.ball())));
    return Scalar(call_arb(arb_pow, base.ball(), exponent.ball()));
  }
  const bool stays_short =
      base.exact() && (!base.is_zero() || *whole >= 0) &&
      static_cast<std::size_t>(std::labs(*whole)) <= longest_exact_bits / length_in_bits(*base.exact());
  return stays_short ? Scalar(rational_power(*base.exact(), *whole)) : Scalar(pow(base.ball(), *whole));
}

}  // namespace windermere
