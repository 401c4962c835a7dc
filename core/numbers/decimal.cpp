#include "core/numbers/decimal.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/numbers/arb.hpp"
#include "core/numbers/scalar.hpp"
#include "core/support/context.hpp"

namespace windermere {
namespace {

constexpr double log10_of_2 = std::numbers::ln2 / std::numbers::ln10;
constexpr double largest_binary_exponent = 1e15;  // so that a double holds the exponent to the unit
constexpr long least_positional_exponent = -5;    // 0.00001, and then 1e-6

Real point_to_round(const Real& x, Rounding rounding) {
  return rounding == Rounding::nearest ? x.midpoint() : rounding == Rounding::down ? x.lower() : x.upper();
}

/// The integer nearest to, below or above x 10^shift.
mpz_class scaled_integer(const Real& x, long shift, Rounding rounding) {
  const Real scaled = shift >= 0 ? x * pow(Real(10), shift) : x / pow(Real(10), -shift);
  const Real point = point_to_round(scaled, rounding);
  const arf_rnd_t mode = rounding == Rounding::nearest ? ARF_RND_NEAR
                         : rounding == Rounding::down  ? ARF_RND_FLOOR
                                                       : ARF_RND_CEIL;
  fmpz_t integer;
  fmpz_init(integer);
  arf_get_fmpz(integer, arb_midref(raw(point)), mode);
  mpz_class result;
  fmpz_get_mpz(result.get_mpz_t(), integer);
  fmpz_clear(integer);
  return result;
}

/// d.ddd × 10^exponent, in positional form where that adds no digits that are not significant.
std::string place_point(const std::string& digits, long exponent) {
  const auto count = static_cast<long>(digits.size());
  if (exponent < least_positional_exponent || exponent >= count) {
    return digits.substr(0, 1) + (count > 1 ? "." + digits.substr(1) : "") + "e" + std::to_string(exponent);
  }
  if (exponent < 0) return "0." + std::string(-exponent - 1, '0') + digits;
  return exponent + 1 == count ? digits : digits.substr(0, exponent + 1) + "." + digits.substr(exponent + 1);
}

}  // namespace

long bits_for_digits(int digits) { return static_cast<long>(std::ceil(digits / log10_of_2)); }

std::string exact_text(const Real& x) {
  const std::unique_ptr<char, decltype(&flint_free)> text(arb_dump_str(raw(x)), flint_free);
  return text.get();
}

Real from_exact_text(const std::string& text) {
  Real x;
  return arb_load_str(raw(x), text.c_str()) == 0 ? x : Real::unknown();
}

std::string to_decimal(const Real& x, int digits, Rounding rounding) {
  if (!x.is_finite()) return "unknown";
  const PrecisionScope precision(bits_for_digits(digits) + arb_bits(raw(x)) + 128);
  const Real point = point_to_round(x, rounding);
  if (point.is_zero()) return "0";
  if (std::abs(point.log2_magnitude()) > largest_binary_exponent) {
    throw InputError("a result lies outside 10^(±300000000000000), the range of printed numbers");
  }
  // Start below the true exponent, and go up until the integer has the right length.
  for (auto exponent = static_cast<long>(std::floor(point.log2_magnitude() * log10_of_2)) - 1;; ++exponent) {
    const mpz_class integer = scaled_integer(point, digits - 1 - exponent, rounding);
    const std::string text = mpz_class(abs(integer)).get_str();
    if (static_cast<int>(text.size()) <= digits)
      return (integer < 0 ? "-" : "") + place_point(text, exponent);
  }
}

int correct_digits(const Real& x, int most) {
  if (x.is_exact() && x.is_finite()) return most;
  if (x.contains_zero()) return 0;
  // The radius may be half a last unit, and rounding adds another half.
  const double first_place = std::floor((x.midpoint().log2_magnitude() - 0.01) * log10_of_2);
  const double last_place = std::ceil((x.radius().log2_magnitude() + 1.01) * log10_of_2);
  return static_cast<int>(std::clamp(first_place - last_place + 1, 0.0, static_cast<double>(most)));
}

}  // namespace windermere
