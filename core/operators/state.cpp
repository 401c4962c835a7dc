#include "core/operators/state.hpp"

namespace windermere {
namespace {

Vector add_parts(const Model& model, Space space, const Vector& x, const Vector& y) {
  return x.is_zero() ? y : y.is_zero() ? x : model.add(space, x, y);
}

}  // namespace

State scale(const Model& model, const Real& factor, const State& z) {
  if (factor.is_zero()) return {};
  if (factor.identical(1)) return z;
  return {z.bulk.is_zero() ? z.bulk : model.scale(Space::bulk, factor, z.bulk),
          z.surface.is_zero() ? z.surface : model.scale(Space::surface, factor, z.surface)};
}

State add(const Model& model, const State& a, const State& b) {
  return {add_parts(model, Space::bulk, a.bulk, b.bulk),
          add_parts(model, Space::surface, a.surface, b.surface)};
}

State subtract(const Model& model, const State& a, const State& b) {
  return add(model, a, scale(model, -1, b));
}

Real inner(const Model& model, Space space, const State& a, const State& b) {
  return a.part(space).is_zero() || b.part(space).is_zero()
             ? Real(0)
             : model.inner(space, a.part(space), b.part(space));
}

Real norm(const Model& model, const State& z) {
  Real sum;
  for (const Space space : {Space::bulk, Space::surface}) {
    if (!z.part(space).is_zero()) sum += model.norm(space, z.part(space));
  }
  return sum;
}

Matrix gram_matrix(const Model& model, Space space, const std::vector<State>& states) {
  Matrix gram(states.size(), states.size());
  for (std::size_t i = 0; i < states.size(); ++i) {
    for (std::size_t j = 0; j <= i; ++j) gram(i, j) = gram(j, i) = inner(model, space, states[i], states[j]);
  }
  return gram;
}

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
