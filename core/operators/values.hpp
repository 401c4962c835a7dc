#pragma once

// The values of the language, and their algebra.

#include <variant>

#include "core/operators/capabilities.hpp"

namespace windermere {

/// The scalar zero stands for the zero of any type. A vector of H is a matrix of one column.
using Value = std::variant<Scalar, State, Operator, Matrix>;

/// A complex value.
struct Parts {  // NOLINT(bugprone-exception-escape): moving a variant names an exception that it never throws
  Value re;
  Value im;
};

bool is_zero(const Value& x);
State state_of(const Value& x);
Operator operator_of(const Value& x);
inline ComplexOperator operator_of(const Parts& x) { return {operator_of(x.re), operator_of(x.im)}; }
inline Parts parts_of(const ComplexOperator& op) { return {op.re, op.im}; }
Complex complex_of(const Parts& number);
inline Parts parts_of(const Complex& z) { return {Scalar(z.re), Scalar(z.im)}; }
/// Nothing for a multiple of I or a zero, which have no size.
std::optional<ComplexMatrix> matrix_of(const Parts& x);
Parts parts_of(ComplexMatrix a);

/// The space of the matrices and vectors that belong to no model.
struct DrawnSpace {
  NormKind norm = NormKind::l2;
  std::size_t dimension = 0;  ///< 0 if nothing fixes it
};

/// Arithmetic on the values of one model. `place` is blamed for what does not exist.
class Algebra {
 public:
  /// Operators can be built without a model.
  Algebra(const Model* model, const Place& place) : model_(model), place_(place) {}

  [[nodiscard]] Value add(const Value& a, const Value& b) const;
  [[nodiscard]] Value multiply(const Value& a, const Value& b) const;
  [[nodiscard]] Parts add(const Parts& a, const Parts& b) const;
  [[nodiscard]] Parts multiply(const Parts& a, const Parts& b) const;
  [[nodiscard]] Parts scale(const Real& factor, const Parts& x) const;
  [[nodiscard]] Parts subtract(const Parts& a, const Parts& b) const { return add(a, scale(-1, b)); }

  /// A function of one generator as a single leaf, if it is complex or holds a function outside the table.
  /// It is then defined wherever the whole is, and not only where each factor is.
  [[nodiscard]] Parts fused(const Parts& x, const Type& type) const;
  /// f of a number or an operator.
  [[nodiscard]] Parts function_of(const Symbol& f, const Parts& x, const Type& type) const;
  [[nodiscard]] Parts adjoint(const Parts& x, const Type& type) const;

  /// Linear in x, and conjugate linear in y.
  [[nodiscard]] Parts inner(const Parts& x, const Parts& y) const;
  /// Of a number, a vector, or a matrix on H.
  [[nodiscard]] Real norm(const Parts& x, NormKind drawn) const;
  [[nodiscard]] Real max_norm(const Parts& x, long bits) const;

 private:
  [[nodiscard]] Parts function_of_dense(const Symbol& f, const ComplexOperator& op, Side side) const;
  void require_off_spectrum(const Symbol& f) const;
  [[nodiscard]] Reals coordinate_sizes(const Parts& x, Space space) const;

  const Model* model_;
  const Place& place_;
};

}  // namespace windermere
