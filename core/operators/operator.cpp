#include "core/operators/operator.hpp"

#include <algorithm>

#include "core/support/context.hpp"

namespace windermere {
namespace {

Operator inverse(const Operator& op, Side side, const Place& place) {
  switch (op.kind()) {
    case Operator::identity:
    case Operator::keep_bulk:
    case Operator::keep_surface: return op;
    case Operator::A0: return Operator(Operator::A0_inverse);
    case Operator::A0_inverse: return Operator(Operator::A0, place);
    case Operator::scaled:
      if (op.number().ball().contains_zero())
        throw Undetermined(
            place.describe("no precision in reach tells the factor of this operator from zero"));
      return (1 / op.number()) * inverse(op.parts()[0], side, place);
    case Operator::power: return {Operator::power, op.number(), {inverse(op.parts()[0], side, place)}};
    default: break;
  }
  if (side == Side::surface) return {Operator::surface_inverse, 0, {op}, place};
  if (op.kind() != Operator::product)
    place.fail("negative powers exist for A0 and for operators on the surface, not for this operator");
  return inverse(op.parts()[1], side, place) * inverse(op.parts()[0], side, place);
}

}  // namespace

Operator::Operator(Kind kind, Scalar number, std::vector<Operator> parts, Place place)
    : data_(std::make_shared<const Data>(Data{kind, std::move(number), std::move(parts), std::move(place)})) {
}

Operator Operator::at_time(Kind kind, const Scalar& t) {
  if (!t.is_zero()) return {kind, t};
  return kind == W ? Operator() : Operator(kind == T0 ? keep_bulk : keep_surface);
}

Operator Operator::with_leaves(const std::function<Operator(const Operator&)>& replace) const {
  if (parts().empty()) return is_zero() ? *this : replace(*this);
  std::vector<Operator> replaced;
  for (const Operator& part : parts()) replaced.push_back(part.with_leaves(replace));
  return {kind(), number(), std::move(replaced), place()};
}

void Operator::for_each_leaf(const std::function<void(const Operator&)>& visit) const {
  if (parts().empty() && !is_zero()) visit(*this);
  for (const Operator& part : parts()) part.for_each_leaf(visit);
}

Operator operator+(const Operator& a, const Operator& b) {
  return a.is_zero() ? b : b.is_zero() ? a : Operator(Operator::sum, 0, {a, b});
}

Operator operator-(const Operator& a, const Operator& b) { return a + Scalar(-1) * b; }

Operator operator*(const Operator& a, const Operator& b) {
  if (a.is_zero() || b.kind() == Operator::identity) return a;
  if (b.is_zero() || a.kind() == Operator::identity) return b;
  // A factor goes to the right, where the vector is still short.
  if (a.kind() == Operator::scaled) return a.parts()[0] * (a.number() * b);
  return {Operator::product, 0, {a, b}};
}

Operator operator*(const Scalar& factor, const Operator& a) {
  if (factor.is_zero() || a.is_zero()) return {};
  if (a.kind() == Operator::scaled) return (factor * a.number()) * a.parts()[0];
  if (a.kind() == Operator::product) return {Operator::product, 0, {a.parts()[0], factor * a.parts()[1]}};
  return {Operator::scaled, factor, {a}};
}

Operator power(const Operator& base, long exponent, Side side, const Place& place) {
  if (exponent == 0) return Operator(Operator::identity);
  if (exponent < 0) return power(inverse(base, side, place), -exponent, side, place);
  return exponent == 1 || base.is_zero() ? base : Operator(Operator::power, exponent, {base});
}

Operator coupling_Q0(const Scalar& t) {
  return Scalar(-1) * (Operator::at_time(Operator::W, t) * Operator(Operator::B));
}
Operator coupling_Q(const Scalar& t) {
  return Scalar(-1) * (Operator(Operator::A0) * Operator::at_time(Operator::W, t));
}

Operator flow(const Scalar& t) {
  return Operator::at_time(Operator::T0, t) + coupling_Q(t) + Operator::at_time(Operator::S, t);
}

Operator split(const Scalar& tau, const Operator& coupling) {
  const Operator lift(Operator::D0);
  const Operator surface_flow = Operator::at_time(Operator::S, tau);
  return Operator::at_time(Operator::T0, tau) * (Operator(Operator::keep_bulk) - lift) + coupling +
         (lift + Operator(Operator::keep_surface)) * surface_flow;
}

}  // namespace windermere
