#pragma once

#include <array>
#include <functional>

#include "core/numbers/scalar.hpp"

namespace windermere {

/// The height of a peak to about so many bits, by the golden section. The three positive places rise, and f
/// is highest at the middle one. `Real::unknown()` at a pole.
Real climb_peak(const std::function<Real(const Rational&)>& f, std::array<Rational, 3> places, long bits);

}  // namespace windermere
