// How the coordinates of a branch move, and what they are called.

#include <cmath>

#include "properties/search/branch.hpp"

namespace windermere {

double Coordinate::octaves(const Rational& value) const {
  return kind == fraction ? log2_of(value) - log2_of(1 - value) : log2_of(value);
}

Rational Coordinate::moved(const Rational& value, double by, long bits) const {
  if (by == 0 || std::isinf(octaves(value))) return value;
  const double whole = kind == tilt ? std::round(by) : std::floor(by);
  Rational result =
      (kind == fraction ? Rational(value / (1 - value)) : value) * power_of_two(std::lround(whole));
  if (by != whole && kind != tilt) {
    result *= std::exp2(by - whole);
    const Rational scale = power_of_two(std::lround(std::floor(log2_of(result))));
    result = simplest_fraction(result / scale, power_of_two(-bits)) * scale;
  }
  return kind == fraction ? Rational(result / (1 + result)) : result;
}

double Coordinate::usual_slope() const {
  if (kind == time || kind == gap || (kind > scale && kind < dimension)) return -1;
  return kind == count ? 1 : is_whole() ? 0.5 : 0;
}

std::string slot_name(const CaseSpace& space, std::size_t slot) {
  const auto [variable, side] = space.slots()[slot];
  const std::string& name = space.variables[variable].name;
  if (space.variables[variable].kind != Variable::pair) return name;
  return (side == Space::bulk ? "first(" : "second(") + name + ")";
}

std::string Branch::name(const CaseSpace& space, std::size_t coordinate) const {
  const auto& [kind, variable, other, pinned, spared] = coordinates[coordinate];
  const std::string exception = spared ? " (but not in " + slot_name(space, *spared) + ")" : "";
  switch (kind) {
    case Coordinate::time:
    case Coordinate::count:
    case Coordinate::fraction: return space.variables[variable].name;
    case Coordinate::magnitude:
      return space.variables[variable].kind == Variable::real ? "abs(" + space.variables[variable].name + ")"
                                                              : space.variables[variable].name;
    case Coordinate::scale:
      return space.variables[variable].kind == Variable::contraction
                 ? "the distance of " + space.variables[variable].name + " from I, or one over its size"
                 : "the size of " + space.variables[variable].name;
    case Coordinate::twist: return "the angle by which " + space.variables[variable].name + " is turned";
    case Coordinate::nearness:
      return "the distance of " + space.variables[variable].name + " from " + space.variables[other].name;
    case Coordinate::grading: return "the factor of the last row and column";
    case Coordinate::shear: return "the factor of the last row, and one over that of the last column";
    case Coordinate::dimension: return "dim";
    case Coordinate::gap: return space.variables[variable].name + "/" + space.variables[other].name + " - 1";
    case Coordinate::angular: return "the angular mode m" + exception;
    case Coordinate::radial: return "the radial mode n" + exception;
    case Coordinate::comb: return "the highest of the modes 1, 4, 16, … in a mixture";
    case Coordinate::tilt: return "the factor between their weights";
    case Coordinate::size: return "the size of the vectors";
    case Coordinate::weight: return "the size of " + slot_name(space, variable);
  }
  unreachable();
}

}  // namespace windermere
