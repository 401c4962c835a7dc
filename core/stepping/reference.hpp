#pragma once

#include <vector>

#include "core/stepping/run.hpp"

namespace windermere {

/// The solution of a problem without `exact`: exponential Euler with 1, 2, 4, … times a number of substeps,
/// extrapolated to the step zero. It keeps pace with a run, so it stores no history.
class Reference {
 public:
  /// With one level there is no extrapolation, which is exact if F is constant.
  Reference(const Run& run, long substeps, int levels);

  /// Goes on by one step of the run.
  void advance();
  [[nodiscard]] const Fields& value() const { return value_; }
  /// The change that the finest level made to the extrapolated value.
  [[nodiscard]] const Fields& last_change() const { return last_change_; }

 private:
  struct Level {
    long substeps;
    Scalar tau;
    Step step;
    Fields z;
  };

  const Dynamics& dynamics_;
  long steps_done_ = 0;
  std::vector<Level> levels_;
  Fields value_;
  Fields last_change_;
};

}  // namespace windermere
