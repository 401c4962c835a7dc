#pragma once

#include "properties/claims/statement.hpp"

namespace windermere {

/// Two sides as numbers.
struct Comparison {
  Scalar left;
  Scalar right;
  Real scale;  ///< against which their difference is small or not

  enum Answer {
    less,
    greater,
    equal,    ///< exactly
    close,    ///< equal to the digits asked
    unclear,  ///< the balls overlap and are wide
  };
  /// Where the context's trust is less than `enclosed`, `greater` and `less` need a margin.
  [[nodiscard]] Answer answer(int digits) const;
  [[nodiscard]] Real relative_difference() const;
};

/// Vectors, matrices and complex numbers are compared by the norm of their difference, with 0 on the right.
Comparison compare(Evaluator& evaluator, const Expr& left, const Expr& right);

/// Whether a comparison of `where` holds. Sides that are only close meet ==, unless it must hold `surely`.
bool condition_holds(const Expr& condition, Comparison::Answer answer, bool surely);

}  // namespace windermere
