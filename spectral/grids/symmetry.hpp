#pragma once

#include <vector>

#include "core/language/expression.hpp"

namespace windermere {

/// What all formulas of a problem on the disk have in common, and so its solution too.
struct Symmetry {
  long period = 1;        ///< only multiples of this angular mode occur; 0 if only the mode 0 does
  bool mirrored = false;  ///< no sines occur
};

/// Read from how the formulas are built, so it holds everywhere and at all times. A symmetry that rests on an
/// identity, as that of exp(x²) exp(y²) does, is missed, which costs time alone.
Symmetry find_symmetry(const std::vector<Expr>& formulas);

}  // namespace windermere
