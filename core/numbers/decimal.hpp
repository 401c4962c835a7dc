#pragma once

#include <string>

#include "windermere/real.hpp"

namespace windermere {

enum class Rounding { nearest, down, up };

/// The midpoint rounded to nearest, or a decimal below or above the whole ball.
std::string to_decimal(const Real& x, int digits, Rounding rounding = Rounding::nearest);

/// The most significant digits, up to `most`, for which the printed midpoint is off by under one last unit.
int correct_digits(const Real& x, int most);

long bits_for_digits(int digits);

/// A ball as text from which it is restored bit for bit.
std::string exact_text(const Real& x);
Real from_exact_text(const std::string& text);

}  // namespace windermere
