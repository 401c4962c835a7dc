#pragma once

#include <array>
#include <cstddef>
#include <string>

namespace windermere {

/// The working precision of the calling thread, in bits.
long working_bits();

/// A real ball, midpoint ± radius, at the working precision.
///
/// The result of every operation contains the exact result, so lost digits show as a wide ball and never as
/// a wrong number. Outside a function's domain the ball is not finite.
///
///     const Real third = Real(1) / 3;
///     exp(third).to_string(20);  // "1.3956124250860895286"
class Real {
 public:
  Real() = default;
  Real(long value);  // NOLINT(google-explicit-constructor): integers are exact
  Real(int value) : Real(static_cast<long>(value)) {}  // NOLINT(google-explicit-constructor)
  explicit Real(double value);
  Real(const Real& other);
  Real(Real&& other) noexcept : storage_(other.storage_) { other.storage_ = {}; }
  Real& operator=(const Real& other);
  Real& operator=(Real&& other) noexcept {
    storage_.swap(other.storage_);
    return *this;
  }
  ~Real();

  static Real pi();
  /// The ball that contains every real number.
  static Real unknown();

  Real& operator+=(const Real& other);
  Real& operator-=(const Real& other);
  Real& operator*=(const Real& other);
  Real& operator/=(const Real& other);
  /// *this += a b, with one rounding.
  void add_product(const Real& a, const Real& b);
  /// Adds |error| to the radius.
  void widen(const Real& error);

  [[nodiscard]] Real midpoint() const;
  [[nodiscard]] Real radius() const;
  [[nodiscard]] Real lower() const;
  [[nodiscard]] Real upper() const;

  /// Each of these is true only if it holds for the whole ball.
  [[nodiscard]] bool is_zero() const;
  [[nodiscard]] bool is_exact() const;
  [[nodiscard]] bool is_finite() const;
  [[nodiscard]] bool is_positive() const;
  [[nodiscard]] bool is_negative() const;

  [[nodiscard]] bool contains_zero() const;
  [[nodiscard]] bool contains(const Real& other) const;
  /// Same midpoint and same radius.
  [[nodiscard]] bool identical(const Real& other) const;

  [[nodiscard]] double to_double() const;
  /// log2 of an upper bound of |x|, also outside the range of double; −∞ for zero.
  [[nodiscard]] double log2_magnitude() const;
  /// The midpoint, rounded to this many significant digits.
  [[nodiscard]] std::string to_string(int digits) const;

 private:
  std::array<long, 6> storage_{};  // an arb_struct; all bits zero is the number zero
};

Real operator-(const Real& x);
Real operator+(const Real& a, const Real& b);
Real operator-(const Real& a, const Real& b);
Real operator*(const Real& a, const Real& b);
Real operator/(const Real& a, const Real& b);

Real abs(const Real& x);
Real max(const Real& a, const Real& b);
Real min(const Real& a, const Real& b);
Real sqrt(const Real& x);
/// The root of a quantity that is known not to be negative, though its ball may reach below zero.
Real sqrt_nonnegative(const Real& x);
Real exp(const Real& x);
Real log(const Real& x);
Real sin(const Real& x);
Real cos(const Real& x);
Real pow(const Real& x, long exponent);
/// x 2^exponent, exactly.
Real ldexp(const Real& x, long exponent);
/// φ1(z) = (e^z − 1)/z, accurate at and near zero.
Real phi1(const Real& z);

}  // namespace windermere
