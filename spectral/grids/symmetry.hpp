#pragma once

#include <vector>

#include "core/language/expression.hpp"

namespace windermere {

/// What all formulas of a problem on the disk have in common, and so its solution too.
struct Symmetry {
  long period = 1;        ///< only multiples of this angular mode occur; 0 if only the mode 0 does
  bool mirrored = false;  ///< no sines occur
  /// The last mode that stands out from those before it, in periods. A coarser grid could take it for
  /// another.
  std::size_t last_peak = 0;
};

/// Compares values of the analytic parts of the formulas, in the end at the working precision. Parts with a
/// kink or an unknown count as symmetric only if their arguments are.
Symmetry find_symmetry(const std::vector<Expr>& formulas, const Real& radius);

}  // namespace windermere
