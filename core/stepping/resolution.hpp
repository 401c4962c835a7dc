#pragma once

#include <algorithm>
#include <memory>
#include <vector>

#include "core/stepping/convergence.hpp"

namespace windermere {

constexpr std::size_t runs_for_a_trend = 3;  // two changes show whether the changes fall

/// One run: what it measured, and how well its grid did.
struct Attempt {
  Resolution resolution;
  Reals values;
  Tails tails;
  double log2_scale = -INFINITY;
  bool double_only = false;
  Reals history;  ///< of the norm
  Real unseen;    ///< from kinks of f between the nodes
  Real slack;     ///< of iterations and references

  [[nodiscard]] double tail() const { return std::max(tails.radial, tails.angular); }
};

/// Makes the runs of one measurement, and chooses their grids and arithmetic.
class Planner {
 public:
  Planner(const Discretisation& problem, const Measurement& task);

  /// The relative accuracy that is aimed at: that of the digits, or less if no grid in reach would give it.
  [[nodiscard]] double value_bits() const { return value_bits_; }
  /// How far below the size of the solution the grid must resolve, for values that are smaller than it.
  [[nodiscard]] double depth() const { return value_bits_ + bits_below_solution_; }
  void deepen(double bits) { bits_below_solution_ += bits; }
  /// Whether the grids converge only like a power of their size.
  [[nodiscard]] bool is_rough() const { return rough_; }
  /// What a grid may miss of the data lies so far below them.
  [[nodiscard]] double covered_bits(const Resolution& at) const { return coverage_.covered_bits(at); }
  /// Whether the integrals of the data are less accurate than the aim.
  [[nodiscard]] bool is_past_the_data() const { return depth() >= coverage_.most_bits(); }

  /// From the bounds on the data, and short pilot runs.
  [[nodiscard]] Resolution first_resolution();
  /// Finer in every way, so that the difference of the two runs shows every kind of error. Much finer
  /// after a change that the tails leave unexplained.
  [[nodiscard]] Resolution finer(const std::vector<Attempt>& so_far, bool unexplained) const;
  /// A long run is made only if the tails fall so fast that a grid which fits will reach the aim.
  [[nodiscard]] bool worth_trying(const Resolution& next, const std::vector<Attempt>& so_far) const;

  /// The measurement. A failure may be the fault of a coarse grid or of double, so it counts only if it
  /// happens again on a better one.
  [[nodiscard]] Attempt measure(const Resolution& at);
  /// Whether the next runs are disturbed.
  void disturb(bool disturbed) { options_.disturbed = disturbed; }

 private:
  [[nodiscard]] double steps() const { return static_cast<double>(task_.steps); }
  [[nodiscard]] double seconds(const Resolution& at) const;
  [[nodiscard]] bool fits(const Resolution& at) const;
  [[nodiscard]] Resolution with_arithmetic(Resolution at) const;
  [[nodiscard]] Coverage coverage(bool projecting) const;
  [[nodiscard]] Resolution covering(const Coverage& coverage) const;
  [[nodiscard]] bool can_be_confirmed(const Resolution& at) const;
  [[nodiscard]] bool choose_coverage();
  [[nodiscard]] Resolution least_resolution();
  [[nodiscard]] Resolution grown(const Attempt& last, double least_factor) const;
  [[nodiscard]] std::optional<Resolution> forecast(const std::vector<Attempt>& so_far) const;
  [[nodiscard]] bool lower_aim(const std::vector<Attempt>& pilots);
  [[nodiscard]] Attempt attempt(const Resolution& at, long parts, long count,
                                const std::function<Reals(Run&)>& measure);
  [[nodiscard]] bool survives_undisturbed(const Resolution& at);
  [[nodiscard]] Attempt with_more_bits(Resolution at);
  [[nodiscard]] Attempt pilot(const Resolution& at);

  const Discretisation& problem_;
  const Measurement& task_;
  double value_bits_;
  double bits_below_solution_;
  Coverage coverage_;
  bool rough_ = false;
  RunOptions options_;
  int measured_ = 0;
  std::shared_ptr<const Dynamics> current_;  ///< the last grid, which a pilot hands on to the real run
  Resolution current_resolution_;
};

}  // namespace windermere
