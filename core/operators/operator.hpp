#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "core/language/expression.hpp"
#include "core/operators/state.hpp"

namespace windermere {

/// A linear map on E × F, as a tree over the model's operators. Each leaf reads and writes only its own
/// parts: D0 takes (x, y) to (D0 y, 0). So a block matrix is the sum of its entries.
class Operator {
 public:
  enum Kind {
    identity,
    keep_bulk,
    keep_surface,
    A0,
    A0_inverse,
    Am,
    B,
    D0,
    L,
    T0,
    S,
    W,
    scaled,
    sum,
    product,
    power,
    surface_inverse
  };

  /// Zero, the empty sum.
  Operator() : Operator(sum) {}
  /// `place` is blamed if a vector is outside the operator's domain.
  explicit Operator(Kind kind, Place place = {}) : Operator(kind, 0, {}, std::move(place)) {}
  Operator(Kind kind, Scalar number, std::vector<Operator> parts = {}, Place place = {});
  /// T0(t), S(t) or W(t), for t ≥ 0.
  static Operator at_time(Kind kind, const Scalar& t);

  [[nodiscard]] Kind kind() const { return data_->kind; }
  /// The time, the factor or the exponent.
  [[nodiscard]] const Scalar& number() const { return data_->number; }
  /// The terms of a sum; the factors of a product, of which the last acts first; or the one operand.
  [[nodiscard]] const std::vector<Operator>& parts() const { return data_->parts; }
  [[nodiscard]] const Place& place() const { return data_->place; }
  [[nodiscard]] bool is_zero() const { return kind() == sum && parts().empty(); }

  /// The tree with each leaf replaced.
  [[nodiscard]] Operator with_leaves(const std::function<Operator(const Operator&)>& replace) const;
  void for_each_leaf(const std::function<void(const Operator&)>& visit) const;

 private:
  struct Data {
    Kind kind;
    Scalar number;
    std::vector<Operator> parts;
    Place place;
  };
  std::shared_ptr<const Data> data_;
};

Operator operator+(const Operator& a, const Operator& b);
Operator operator-(const Operator& a, const Operator& b);
Operator operator*(const Operator& a, const Operator& b);
Operator operator*(const Scalar& factor, const Operator& a);
/// A negative exponent needs an operator on the surface, or a product of powers of A0.
Operator power(const Operator& base, long exponent, Side side, const Place& place);

/// Q0(t) = −W(t) B and Q(t) = −A0 W(t).
Operator coupling_Q0(const Scalar& t);
Operator coupling_Q(const Scalar& t);
Operator flow(const Scalar& t);
/// [[T0, V + D0 S − T0 D0], [0, S]] at the step τ.
Operator split(const Scalar& tau, const Operator& coupling);

State apply(const Model& model, const Operator& op, const State& z);

/// The matrix of an operator in an orthonormal basis of a subspace that it keeps.
Matrix matrix_in_basis(const Model& model, const Operator& op, Space space, const std::vector<Vector>& basis);

}  // namespace windermere
