#include "discrete/mesh/lanczos.hpp"

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <cfloat>
#include <random>
#include <vector>

#include "core/support/context.hpp"

namespace windermere {
namespace {

/// Positive, as the extreme eigenvectors of a mesh mostly are, and without any symmetry that a mesh may have.
Column start_vector(Eigen::Index size) {
  std::minstd_rand draw;
  Column x(size);
  for (double& entry : x) entry = static_cast<double>(draw());
  return x.normalized();
}

}  // namespace

RitzPair top_ritz_pair(Eigen::Index size, const ColumnMap& map, Eigen::Index steps) {
  steps = std::min(steps, size);
  std::vector<Column> basis{start_vector(size)};
  Column diagonal(steps);
  Column beside(steps);
  Column weights;
  double norm = DBL_MIN;
  for (Eigen::Index k = 0, next_look = 0;; ++k) {
    check_interrupt();
    Column next = map(basis.back());
    norm = std::max(norm, next.stableNorm());
    diagonal(k) = basis.back().dot(next);
    for (int pass = 0; pass < 2; ++pass) {  // twice is enough (Kahan)
      for (const Column& earlier : basis) next -= earlier.dot(next) * earlier;
    }
    beside(k) = next.stableNorm();
    const bool last = k + 1 == steps || !(beside(k) > 4 * DBL_EPSILON * norm);
    if (last || k == next_look) {
      next_look = k + 1 + k / 8;  // a look costs k³
      Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> small;
      small.computeFromTridiagonal(diagonal.head(k + 1) / norm, beside.head(k) / norm);
      weights = small.eigenvectors().col(k);
      if (last || std::abs(beside(k) * weights(k)) <= DBL_EPSILON * norm) break;
    }
    basis.emplace_back(next / beside(k));
  }
  Column x = Column::Zero(size);
  for (Eigen::Index k = 0; k < weights.size(); ++k) x += weights(k) * basis[k];
  x.normalize();
  const Column image = map(x);
  const double value = x.dot(image);
  return {value, (image - value * x).stableNorm(), std::move(x)};
}

}  // namespace windermere
