#pragma once

#include <functional>
#include <string>

#include "core/language/expression.hpp"

namespace windermere {

// Arithmetic on formulas, which drops zeros and ones.
Expr operator-(const Expr& a);
Expr operator+(const Expr& a, const Expr& b);
Expr operator-(const Expr& a, const Expr& b);
Expr operator*(const Expr& a, const Expr& b);
Expr operator/(const Expr& a, const Expr& b);

bool is_literal(const Expr& formula, long value);

/// ∂/∂t, or ∂/∂x, ∂/∂y, ∂/∂r or ∂/∂theta in the plane. `along_edge` is ∂/∂x on a network.
Expr derivative(const Expr& formula, const std::string& coordinate);
Expr plane_laplacian(const Expr& formula);

/// The same formula with the factors that depend on t alone moved to the front of each product, so that the
/// rest is evaluated once.
Expr with_time_factors_first(const Expr& formula);

/// Applies a linear operator in space to each term, past the factors that do not depend on the position.
Expr apply_to_terms(const Expr& formula, const std::function<Expr(const Expr&)>& linear);

}  // namespace windermere
