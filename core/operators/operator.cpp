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
  return inverse(op.parts()[1], side, place) * inverse(op.parts()[0], side, place);
}

}  // namespace

Leaf Leaf::of(const Symbol& f, Space space, bool imaginary) {
  const auto general = std::make_shared<const GeneratorFunction>(part_of(f, imaginary));
  return {function, space, space, general.get(), std::nullopt, general};
}

Operator::Operator(Leaf leaf, Place place) : Operator(single, {}, 0, std::move(place), std::move(leaf)) {}

Operator::Operator(Kind kind, std::vector<Operator> parts, Scalar number, Place place, Leaf leaf) {
  const bool general = leaf.general != nullptr || std::ranges::any_of(parts, &Operator::is_general);
  data_ = std::make_shared<const Data>(
      Data{kind, std::move(parts), std::move(number), std::move(place), std::move(leaf), general});
}

Operator Operator::with_leaves(const std::function<Operator(const Operator&)>& replace) const {
  if (kind() == single) return replace(*this);
  std::vector<Operator> replaced;
  for (const Operator& part : parts()) replaced.push_back(part.with_leaves(replace));
  return Operator(kind(), std::move(replaced), number(), place(), leaf());
}

bool reads_only(const Operator& op, Space space) {
  if (op.kind() == Operator::single) return op.leaf().from == space;
  if (op.kind() == Operator::product) return reads_only(op.parts()[1], space);
  return op.kind() != Operator::identity && op.kind() != Operator::adjoint &&
         std::ranges::all_of(op.parts(), [space](const Operator& part) { return reads_only(part, space); });
}

bool has_plain_inverse(const Operator& op, Side side) {
  if (op.kind() == Operator::identity || op.leaf().is("z^0") || side == Side::surface) return true;
  if (op.kind() == Operator::single)
    return side == Side::bulk && (op.leaf().is("z^1") || op.leaf().is("z^-1"));
  const bool of_factors =
      op.kind() == Operator::scaled || op.kind() == Operator::power || op.kind() == Operator::product;
  return of_factors && std::ranges::all_of(op.parts(), [side](const Operator& part) {
           return has_plain_inverse(part, side);
         });
}

std::vector<Space> spaces_of(Side side) {
  if (side == Side::pair) return {Space::bulk, Space::surface};
  return {side == Side::bulk ? Space::bulk : Space::surface};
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
