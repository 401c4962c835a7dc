#pragma once

#include "discrete/mesh/stencils.hpp"

namespace windermere {

/// A sparse G whose numerical range lies in the rectangle [low, high] × [−imaginary, imaginary], or a block
/// triangular one whose diagonal blocks have such ranges.
struct Generator {
  Sparse matrix;
  double low = 0;
  double high = 0;
  double imaginary = 0;
  bool triangular = false;
  bool extended =
      false;  ///< sums in long double: cheap on the surface, whose errors each step passes to the bulk
  Stencils stencils{matrix};

  /// At least the norm of G, or of its diagonal blocks.
  [[nodiscard]] double norm() const;
  /// e^(tG) x, by a Chebyshev expansion.
  [[nodiscard]] Column exponential_times(double t, Column x) const;
  /// The estimated rounding error of that, relative to e^(t high) ‖x‖.
  [[nodiscard]] double rounding(double t) const;
};

/// [[first, coupling], [0, second]].
Generator coupled(const Generator& first, const Sparse& coupling, const Generator& second);

}  // namespace windermere
