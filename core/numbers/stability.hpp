#pragma once

// Questions about a matrix that are settled at precisions of their own, from a function that gives the
// matrix at the working precision.

#include <functional>

#include "core/numbers/matrix.hpp"

namespace windermere {

using MatrixSource = std::function<Matrix()>;

/// True is proven. False means singular to some hundred digits.
bool is_invertible(const MatrixSource& matrix);

/// Whether all eigenvalues have a negative real part. True is proven.
bool is_stable(const MatrixSource& matrix);

/// Whether e^(tA) is bounded analytic: stable, apart from an eigenvalue 0 that has no Jordan block.
/// For a singular matrix this is a numerical test, not a proof.
bool is_bounded_analytic(const MatrixSource& matrix);

}  // namespace windermere
