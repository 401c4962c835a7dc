#pragma once

#include "core/language/expression.hpp"

namespace windermere {

/// u' = Am u + f1, v' = B v + f2, L u = v. The formulas are resolved with `Scope::formula`.
struct Problem {
  Expr f1 = make_number(0);  ///< in t and u; integral(v) may stand in it too
  Expr f2 = make_number(0);  ///< in t, u and v
  Expr exact;  ///< in t; null if `u0` is given. Sources are added to f1 and f2 so that it solves.
  Expr u0;
  Expr v0;             ///< null for the trace of u0; on a model without a trace, for the same formula
  Expr exact_surface;  ///< v on a model without a trace; null for the same formula as `exact`
  /// On a mesh: derive the sources from the mesh's own operators, so that `exact` has no spatial error.
  bool discrete_sources = false;
};

/// Whether an error is the largest over the steps, or the one at t_max.
enum class ErrorAt { max, end };

}  // namespace windermere
