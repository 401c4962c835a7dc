#pragma once

#include <functional>
#include <string>

#include "core/numbers/matrix.hpp"
#include "core/support/context.hpp"

namespace windermere {

/// What the user asked of each result.
struct Goal {
  int digits = 30;
  bool certify = false;
};

/// Values whose radii hold every error that is known or estimated.
struct Refined {
  Reals values;
  Trust trust = Trust::enclosed;
  std::string caveat;
};

/// Repeats a computation at rising precision and resolution until each value has the digits of the goal, or
/// no more can be had. A value that stays a ball around zero is pursued to several times the precision.
Refined refine(const std::function<Reals()>& compute, const Goal& goal);

}  // namespace windermere
