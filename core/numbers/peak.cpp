#include "core/numbers/peak.hpp"

namespace windermere {

Real climb_peak(const std::function<Real(const Rational&)>& f, std::array<Rational, 3> places, long bits) {
  constexpr double golden = 0.3819660112501051;
  constexpr long hidden_drops = 4;  // by so many, a peak with a kink may exceed its best sample
  constexpr long rounding_bits = 16;
  constexpr long pole_bits = 5;
  std::array<Real, 3> heights{f(places[0]), f(places[1]), f(places[2])};
  for (;;) {
    const Real& top = heights[1];
    const Real drop = top - min(heights[0], heights[2]);
    if (!(drop - ldexp(abs(top), -bits)).is_positive()) return widened(top, hidden_drops * drop);
    if (places[2] - places[0] < power_of_two(rounding_bits - working_bits()) * places[1]) {
      // A jump keeps one side level, and a pole neither.
      const Real least_drop = top - max(heights[0], heights[2]);
      return is_below(ldexp(abs(top), -pole_bits), least_drop) ? Real::unknown()
                                                               : widened(top, hidden_drops * least_drop);
    }
    const std::size_t side = places[2] - places[1] > places[1] - places[0] ? 2 : 0;
    Rational place = to_rational(to_real(places[1] + Rational(golden) * (places.at(side) - places[1])) + 0);
    Real height = f(place);
    const bool higher = is_below(top, height);
    if (higher) {
      std::swap(place, places[1]);
      std::swap(height, heights[1]);
    }
    places.at(higher ? 2 - side : side) = std::move(place);
    heights.at(higher ? 2 - side : side) = std::move(height);
  }
}

}  // namespace windermere
