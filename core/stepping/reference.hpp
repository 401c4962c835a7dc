#pragma once

#include <vector>

#include "core/stepping/run.hpp"
#include "core/stepping/time_scales.hpp"

namespace windermere {

struct ReferencePlan {
  long substeps = 0;  ///< of the coarsest level, in each step of the run or stretch between breaks
  int levels = 0;     ///< with one there is no extrapolation, which is exact if F is constant
  Reals breaks;       ///< as in `TimeScales`

  /// The same, or with more substeps if F changes faster than they would follow.
  [[nodiscard]] ReferencePlan following(const TimeScales& scales, double tau) const;
  /// Its cost together with the run, in runs of so many steps.
  [[nodiscard]] double passes(long steps) const;
};

/// The solution of a problem without `exact`: exponential Euler with 1, 2, 4, … times a number of substeps,
/// extrapolated to the step zero. It keeps pace with a run, so it stores no history.
class Reference {
 public:
  Reference(Run& run, ReferencePlan plan);

  /// Goes on by one step of the run.
  void advance();
  [[nodiscard]] const Fields& value() const { return value_; }
  /// The change that the finest level made to the extrapolated value.
  [[nodiscard]] const Fields& last_change() const { return last_change_; }

 private:
  struct Level {
    long substeps;
    Step step;
    Fields z;
  };

  /// From `begin` to `end`. After a break, F is taken just past it.
  void cross(const Scalar& begin, const Scalar& end, bool after_break, bool whole_step);
  void extrapolate();

  Run& run_;
  Reals breaks_;
  std::size_t breaks_passed_ = 0;
  Real break_tolerance_;
  long steps_done_ = 0;
  std::vector<Level> levels_;
  Fields value_;
  Fields last_change_;
};

}  // namespace windermere
