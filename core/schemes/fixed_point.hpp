#pragma once

#include <cmath>
#include <functional>
#include <vector>

#include "core/kernels/block.hpp"

namespace windermere {

using Blocks = std::vector<Block>;

/// log2 of the largest entry.
double log2_largest(const Blocks& x);

struct FixedPoint {
  Blocks value;  ///< G(x) at the last x
  bool converged = false;
  double log2_residual = INFINITY;  ///< of G(x) − x there
  int iterations = 0;
};

struct FixedPointGoal {
  double bits = 0;                ///< below the larger of x and the scale
  double log2_scale = -INFINITY;  ///< of the data
  Arithmetic arithmetic;          ///< an iteration that stalls near its rounding has converged
  /// The iteration is given up after so many turns that do not halve the least residual.
  int patience = 40;
  /// Asked after each turn whether to give up at once. May be null.
  std::function<bool(const FixedPoint&)> is_futile;
};

/// Solves x = G(x) by Anderson's acceleration, which on a linear equation is GMRES. So G need not contract.
/// The last call of G is at the x of the result. Where G throws `InputError` or `NotFinite`, the step is
/// shortened; at the guess, the exception is passed on.
FixedPoint solve_fixed_point(const std::function<Blocks(const Blocks&)>& G, Blocks guess,
                             const FixedPointGoal& goal);

}  // namespace windermere
