#pragma once

#include "core/stepping/time_scales.hpp"

namespace windermere {

/// How the solution of a problem without `exact` is computed.
struct ReferencePlan {
  long substeps = 0;  ///< of the coarsest level, in each step of the run or stretch between breaks
  int levels = 0;     ///< with one there is no extrapolation, which is exact if F is constant
  TimeScales scales;
  /// By `Collocation`, in place of the levels. `substeps` is then its least number of panels in all.
  bool collocates = false;

  [[nodiscard]] bool exists() const { return collocates || levels > 0; }
  [[nodiscard]] bool extrapolates() const { return levels > 1; }
  /// The same, or with more substeps if F changes faster than they would follow.
  [[nodiscard]] ReferencePlan following(const TimeScales& found, double tau, long steps) const;
  /// Its cost together with the run, in runs of so many steps.
  [[nodiscard]] double passes(long steps) const;
};

class Discretisation;

/// For errors to so many digits, as far as the data allow, and not yet `following` F.
ReferencePlan outline_reference(const Discretisation& problem, long steps, int digits);
/// The whole plan. Throws `TooLarge` if F is too fast to follow.
ReferencePlan plan_reference(const Discretisation& problem, long steps, int digits);
/// The most that are asked of a reference, whose cost grows like the fourth power of the digits.
int reference_digits(const Discretisation& problem, const ReferencePlan& plan);

}  // namespace windermere
