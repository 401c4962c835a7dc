#include "properties/semilinear/fan.hpp"

#include <algorithm>
#include <array>

namespace windermere {
namespace {

constexpr double steady = 0.05;  // by how much two rises may differ and still count as equal

}  // namespace

Trend trend_of(const Reals& sizes) {
  if (!sizes.empty() && std::ranges::all_of(sizes, &Real::is_zero)) return Trend::zero;
  if (sizes.size() < 4) return Trend::unclear;
  const Real* last = &sizes[sizes.size() - 4];
  std::array<Real, 3> rises;
  for (long k = 0; k < 3; ++k) rises.at(k) = ldexp(2 * last[k + 1] - last[k], k);
  if (rises[1].is_negative() && rises[2].is_negative()) return Trend::falls;
  if (!std::ranges::all_of(rises, &Real::is_positive)) return Trend::unclear;
  const Real before = rises[1] / rises[0];
  const Real now = rises[2] / rises[1];
  if ((now - Real(1 - steady)).is_negative()) return Trend::levels_off;
  // A quotient that is still on its way down may end anywhere.
  if (!(now - before + Real(steady)).is_positive()) return Trend::unclear;
  if ((now - Real(1 + steady)).is_positive()) return Trend::faster;
  return (abs(now - 1) - Real(steady)).is_negative() ? Trend::logarithm : Trend::unclear;
}

const char* describe(Trend trend) {
  constexpr std::array words{"zero",         "falls",      "levels off", "rises like a logarithm",
                             "rises faster", "cannot tell"};
  return words.at(static_cast<std::size_t>(trend));
}

}  // namespace windermere
