#include "core/operators/operator.hpp"

#include <algorithm>

#include "core/support/context.hpp"

namespace windermere {
namespace {

Operator inverse(const Operator& op, Side side, const Place& place) {
  if (op.kind() == Operator::identity || op.leaf().is("z^0")) return op;
  if (op.leaf().is("z^1") && side == Side::bulk) return Leaf::A0_inverse();
  if (op.leaf().is("z^-1")) return {Leaf::generator(Space::bulk), place};
  if (op.kind() == Operator::scaled) {
    if (op.number().ball().contains_zero())
      throw Undetermined(place.describe("no precision in reach tells the factor of this operator from zero"));
    return (1 / op.number()) * inverse(op.parts()[0], side, place);
  }
  if (op.kind() == Operator::power)
    return Operator(Operator::power, {inverse(op.parts()[0], side, place)}, op.number());
  if (side == Side::surface) return Operator(Operator::surface_inverse, {op}, 0, place);
  if (op.kind() != Operator::product)
    place.fail("negative powers exist for A0 and for operators on the surface, not for this operator");
  return inverse(op.parts()[1], side, place) * inverse(op.parts()[0], side, place);
}

bool reads_only(const Operator& op, Space space) {
  if (op.kind() == Operator::single) return op.leaf().from == space;
  if (op.kind() == Operator::product) return reads_only(op.parts()[1], space);
  return op.kind() != Operator::identity &&
         std::ranges::all_of(op.parts(), [space](const Operator& part) { return reads_only(part, space); });
}

}  // namespace

Operator::Operator(Leaf leaf, Place place)
    : data_(std::make_shared<const Data>(Data{single, {}, 0, std::move(place), std::move(leaf)})) {}

Operator::Operator(Kind kind, std::vector<Operator> parts, Scalar number, Place place)
    : data_(std::make_shared<const Data>(Data{kind, std::move(parts), std::move(number), std::move(place)})) {
}

Operator Operator::with_leaves(const std::function<Operator(const Operator&)>& replace) const {
  if (kind() == single) return replace(*this);
  std::vector<Operator> replaced;
  for (const Operator& part : parts()) replaced.push_back(part.with_leaves(replace));
  return Operator(kind(), std::move(replaced), number(), place());
}

Operator operator+(const Operator& a, const Operator& b) {
  return a.is_zero() ? b : b.is_zero() ? a : Operator(Operator::sum, {a, b});
}

Operator operator-(const Operator& a, const Operator& b) { return a + Scalar(-1) * b; }

Operator operator*(const Operator& a, const Operator& b) {
  if (a.is_zero() || b.kind() == Operator::identity) return a;
  if (b.is_zero() || a.kind() == Operator::identity) return b;
  // A factor goes to the right, where the vector is still short.
  if (a.kind() == Operator::scaled) return a.parts()[0] * (a.number() * b);
  return Operator(Operator::product, {a, b});
}

Operator operator*(const Scalar& factor, const Operator& a) {
  if (factor.is_zero() || a.is_zero()) return {};
  if (a.kind() == Operator::scaled) return (factor * a.number()) * a.parts()[0];
  if (a.kind() == Operator::product)
    return Operator(Operator::product, {a.parts()[0], factor * a.parts()[1]});
  return Operator(Operator::scaled, {a}, factor);
}

Operator power(const Operator& base, long exponent, Side side, const Place& place) {
  if (exponent == 0) return Operator(Operator::identity);
  if (exponent < 0) return power(inverse(base, side, place), -exponent, side, place);
  return exponent == 1 || base.is_zero() ? base : Operator(Operator::power, {base}, exponent);
}

Operator restricted(const Operator& op, Space space) {
  return reads_only(op, space) ? op : op * Leaf::projection(space);
}

}  // namespace windermere
