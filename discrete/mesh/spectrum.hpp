#pragma once

#include <functional>
#include <memory>

#include "core/numbers/matrix.hpp"
#include "core/support/cache.hpp"
#include "discrete/mesh/generator.hpp"

namespace windermere {

using ColumnMap = std::function<Column(const Column&)>;

/// x ↦ a⁻¹ x for a symmetric matrix, by one sparse LDLᵀ factorisation; null if a pivot vanishes.
ColumnMap factorise(const Sparse& symmetric);

/// The largest eigenvalue of a symmetric positive map, by Lanczos' method. The radius is the residual.
Real largest_eigenvalue(Eigen::Index size, const ColumnMap& map);

/// The eigenvalues of M⁻¹ K, for a symmetric positive definite K and a diagonal M.
class MeshSpectrum {
 public:
  /// `solve` applies K⁻¹, and `bound` is above all eigenvalues.
  MeshSpectrum(const Sparse& stiffness, const Column& mass, const ColumnMap& solve, double bound);

  [[nodiscard]] const Real& lowest() const { return lowest_; }
  /// The nearest below and above, where there are such, in rising order.
  [[nodiscard]] Reals around(double lambda) const;

 private:
  [[nodiscard]] Reals by_shift_and_invert(double shift) const;

  Sparse symmetric_;  ///< M^(−1/2) K M^(−1/2)
  double bound_;
  Real lowest_;
  Column all_;  ///< only of a small mesh
  mutable Cache<double, Reals> found_{4096};
};

}  // namespace windermere
