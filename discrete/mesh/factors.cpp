#include "discrete/mesh/factors.hpp"

#include <cfloat>

namespace windermere {

Factors::Factors(const Eigen::SparseMatrix<double>& matrix) : factors_(matrix) {
  if (succeeded()) inverse_pivots_ = factors_.vectorD().cwiseInverse();
}

/// Quicker than Eigen's own solve, in which each addition waits for the one before.
Column Factors::solve(const Column& load) const {
  const auto& lower = factors_.matrixL().nestedExpression();  // without its unit diagonal
  const int* starts = lower.outerIndexPtr();
  const int* rows = lower.innerIndexPtr();
  const double* entries = lower.valuePtr();
  const auto& order = factors_.permutationP().indices();
  Column x(load.size());
  for (Eigen::Index i = 0; i < x.size(); ++i) x(order(i)) = load(i);
  for (Eigen::Index j = 0; j < x.size(); ++j) {
    const double known = x(j);
    if (known == 0) continue;
    for (int k = starts[j]; k < starts[j + 1]; ++k) x(rows[k]) -= entries[k] * known;
  }
  for (Eigen::Index j = x.size() - 1; j >= 0; --j) {
    const auto term = [&](int k) { return entries[k] * x(rows[k]); };
    double sum = 0;
    int k = starts[j + 1] - 1;
    for (; k >= starts[j] + 3; k -= 4) sum += (term(k) + term(k - 1)) + (term(k - 2) + term(k - 3));
    for (; k >= starts[j]; --k) sum += term(k);
    x(j) = x(j) * inverse_pivots_(j) - sum;
  }
  Column solution(x.size());
  for (Eigen::Index i = 0; i < x.size(); ++i) solution(i) = x(order(i));
  return solution;
}

double Factors::backward_error() const {
  const Column pivots = factors_.vectorD().cwiseAbs();
  const Column diagonal = pivots + factors_.matrixL().nestedExpression().cwiseAbs2() * pivots;
  return 4 * DBL_EPSILON * diagonal.maxCoeff<Eigen::PropagateNaN>();
}

}  // namespace windermere
