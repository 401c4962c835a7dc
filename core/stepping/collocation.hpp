#pragma once

#include "core/stepping/collocation_panel.hpp"
#include "core/stepping/disturbance.hpp"
#include "core/stepping/sensitivity.hpp"
#include "core/stepping/time_scales.hpp"

namespace windermere {

/// The true solution on a grid, by Radau collocation of high degree on panels whose length follows the error.
///
/// After t = 0, and after a kink in t, the solution holds fractional powers of the time. It is analytic in a
/// sector, so on panels that double in length one degree gives all the same accuracy, and the cost grows only
/// with the logarithm of the grid's fastest rate.
class Collocation {
 public:
  /// In units of the shortest time in which F changes much. The nodes then miss nothing of it.
  static constexpr double longest_panel = 4;

  /// To so many bits below the solution, or as the arithmetic allows. It allows a `disturbed` one a few less.
  Collocation(const Dynamics& dynamics, Scalar t_max, TimeScales scales, double bits, bool disturbed);

  /// At rising times up to t_max. Throws `BlowUp`, and `TooLarge` if F is too stiff.
  Fields at(const Scalar& t);
  /// The sum of the panels' estimated errors so far.
  [[nodiscard]] const Real& error() const { return error_; }

 private:
  [[nodiscard]] Scalar next_stop();
  [[nodiscard]] double log2_push() const;
  [[nodiscard]] double log2_scale() const;
  [[nodiscard]] std::optional<int> least_turns(const Scalar& length) const;
  [[nodiscard]] double log2_allowed(const Panel& panel) const;
  void add_panel();
  void accept(Panel panel, const Scalar& length);

  const Dynamics& dynamics_;
  Scalar t_max_;
  TimeScales scales_;
  double bits_;
  std::size_t stages_;
  PanelSolver solver_;
  Sensitivity sensitivity_;
  std::optional<Disturbance> disturbance_;
  Real break_tolerance_;
  std::size_t breaks_passed_ = 0;

  Panel panel_;
  Scalar begin_;
  Scalar end_;
  double log2_scale_;
  double log2_push_ = 0;
  Real error_;
  long panels_ = 0;

  long fewest_halvings_ = 0;  ///< the length of a panel is t_max over a power of two
  long halvings_ = 0;
  bool lengthened_ = false;  ///< whether the next panel is longer than the last
  long wait_ = 1;            ///< panels before a longer one is tried; it doubles while those fail
  long waited_ = 0;
};

}  // namespace windermere
