#pragma once

#include <memory>

#include "core/numbers/complex.hpp"

namespace windermere {

/// The Radau IIA method with an even number s of stages, on [0, 1].
struct RadauRule {
  /// 0, and then the s nodes, of which the last is 1.
  Reals points;
  Reals barycentric_weights;  ///< of the points
  /// M: from the values of a polynomial at the nodes to those of its integral from 0.
  Matrix integrals;
  /// One of each conjugate pair of M's eigenvalues.
  Complexes eigenvalues;
  /// To the real and imaginary part of the coordinate along each eigenvector, and back.
  Matrix to_modes;
  Matrix from_modes;
  /// From the changes since 0 at the nodes, to the last two Chebyshev coefficients of their interpolant.
  Matrix last_coefficients;

  /// Accurate to the working precision.
  static std::shared_ptr<const RadauRule> of(std::size_t stages);
};

}  // namespace windermere
