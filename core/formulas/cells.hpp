#pragma once

// The sets on which formulas are bounded.

#include <array>
#include <cstddef>

#include "core/numbers/scalar.hpp"

namespace windermere {

/// r, which is also the distance along an edge; θ; and t.
enum Axis : std::size_t { radial, angular, temporal };
inline constexpr std::array<Axis, 3> all_axes{radial, angular, temporal};
inline constexpr std::array<const char*, 3> axis_names{"r", "theta", "t"};

/// An interval with exact ends.
struct Span {
  Real lower;
  Real upper;

  static Span circle() { return {-Real::pi().midpoint(), Real::pi().midpoint()}; }
  [[nodiscard]] Real width() const { return (upper - lower).midpoint(); }
  [[nodiscard]] Real at(const Real& fraction) const { return (lower + fraction * width()).midpoint(); }
  [[nodiscard]] Real middle() const { return ldexp(lower + upper, -1).midpoint(); }
  [[nodiscard]] Span half(bool second) const {
    return second ? Span{middle(), upper} : Span{lower, middle()};
  }
  [[nodiscard]] Real ball() const { return widened(middle(), ldexp(width(), -1)); }
};

/// A span on each axis.
using Box = std::array<Span, 3>;
/// A ball on each axis.
using Balls = std::array<Real, 3>;

/// A point inside, at no simple fraction of a span, where a formula is unlikely to vanish by symmetry.
inline Balls generic_point(const Box& box) {
  return {box[0].at(Real(0.4723)), box[1].at(Real(0.5381)), box[2].at(Real(0.4419))};
}

/// A rectangle in the complex plane.
struct Rectangle {
  Real re;
  Real im;
};

/// Places are told apart down to 2^-this of their span. That is less than half the precision, so that a
/// double zero is still located.
inline long finest_bits() { return working_bits() / 2 - 24; }
/// The precision at which `finest_bits()` is about this.
inline long locating_bits(long bits) { return 2 * bits + 48; }

}  // namespace windermere
