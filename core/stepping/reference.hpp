#pragma once

#include <vector>

#include "core/stepping/run.hpp"

namespace windermere {

class Collocation;

/// The last change of an extrapolation bounds its error, with this factor, down to the order 1/3.
constexpr long extrapolation_safety = 4;

/// The next state from z and F(t, z).
using Step = std::function<Fields(const Fields& z, const Fields& f)>;
/// flow(τ) z + ∫₀^τ flow(s) f ds, which has no splitting error.
Step exponential_euler_step(const Grid& grid, const Scalar& tau);

/// The solution of a problem without `exact`: by `Collocation`, whose error adds to the run's slack, or by
/// exponential Euler with 1, 2, 4, … times a number of substeps, extrapolated to the step zero. It keeps pace
/// with a run, so it stores no history.
class Reference {
 public:
  Reference(Run& run, const ReferencePlan& plan);

  /// Goes on by one step of the run.
  void advance();
  [[nodiscard]] const Fields& value() const { return value_; }
  /// The change that the finest level made to the extrapolated value; zero without levels.
  [[nodiscard]] const Fields& last_change() const { return last_change_; }

 private:
  struct Level {
    long substeps;
    Step step;
    Fields z;
  };

  /// From `begin` to `end`. After a break, F is taken just past it.
  void cross(const Scalar& begin, const Scalar& end, bool after_break, bool whole_step);
  void advance_levels();
  void extrapolate();

  Run& run_;
  Reals breaks_;
  std::size_t breaks_passed_ = 0;
  Real break_tolerance_;
  long steps_done_ = 0;
  std::vector<Level> levels_;
  std::shared_ptr<Collocation> collocation_;
  Fields value_;
  Fields last_change_;
};

}  // namespace windermere
