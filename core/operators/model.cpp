#include "windermere/model.hpp"

#include "core/numbers/matrix.hpp"

namespace windermere {

Real Model::norm(Space space, const Vector& x) const { return sqrt_nonnegative(inner(space, x, x)); }

Vector Model::L(const Vector& /*x*/) const { throw InputError("this model has no trace L"); }
Vector Model::Am(const Vector& /*x*/) const { throw InputError("this model has no maximal operator Am"); }

Vector CoordinateModel::from_coordinates(Space /*space*/, const Coordinates& coordinates) const {
  return Vector::holding(coordinates);
}

Vector CoordinateModel::scale(Space /*space*/, const Real& factor, const Vector& x) const {
  return Vector::holding(scaled(factor, x.as<Coordinates>()));
}

Vector CoordinateModel::add(Space /*space*/, const Vector& x, const Vector& y) const {
  return Vector::holding(added(x.as<Coordinates>(), y.as<Coordinates>()));
}

Real CoordinateModel::inner(Space /*space*/, const Vector& x, const Vector& y) const {
  return dot(x.as<Coordinates>(), y.as<Coordinates>());
}

}  // namespace windermere
