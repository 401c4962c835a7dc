#include "core/formulas/survey.hpp"

#include <algorithm>
#include <numbers>

namespace windermere {

double Survey::degree(Axis axis, double bits) const {
  double most = polynomial.at(axis);
  for (const Bandwidth& part : parts.at(axis)) most = std::max(most, part.degree(bits));
  return most;
}

double Survey::degree_of_pieces(Axis axis) const {
  const double share = narrowest.at(axis);
  return share == 1 ? 0 : (axis == radial ? std::numbers::pi : 0.5) / share;
}

void Survey::merge(const Survey& other) {
  broken = broken || other.broken;
  broken_around = broken_around || other.broken_around;
  curved = curved || other.curved;
  for (const Axis axis : {radial, angular}) {
    parts.at(axis).insert(parts.at(axis).end(), other.parts.at(axis).begin(), other.parts.at(axis).end());
    polynomial.at(axis) = std::max(polynomial.at(axis), other.polynomial.at(axis));
    narrowest.at(axis) = std::min(narrowest.at(axis), other.narrowest.at(axis));
  }
}

}  // namespace windermere
