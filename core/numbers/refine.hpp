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

/// Values whose radii hold every error that is known or estimated. See also `is_negligible`.
struct Refined {
  Reals values;
  Trust trust = Trust::enclosed;
  std::string caveat;
};

/// Whether a value of a `Refined` is zero to the digits asked for. That depends on the size of the data,
/// which only the computation knows. It tells by the midpoint, which scaling and saving leave at zero.
inline bool is_negligible(const Real& value) { return value.is_finite() && value.midpoint().is_zero(); }
/// A ball that holds `value`, and for which `is_negligible` gives this answer. An exact zero stays one.
Real marked(const Real& value, bool negligible);
/// How far a ball around zero must lie below its data to be negligible.
double negligible_bits(int digits, Trust trust);

/// Repeats a computation at rising precision and resolution until each value has the digits of the goal, or
/// no more can be had. A value that stays a ball around zero is pursued to several times the precision,
/// and so is the question whether a value exists. The data are taken to have a size of about 1.
Refined refine(const std::function<Reals()>& compute, const Goal& goal);

}  // namespace windermere
