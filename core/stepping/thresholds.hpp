#pragma once

// The kinks of f in the unknowns. Between two nodes the solution can pass one and come back, on every grid.

#include <vector>

#include "core/stepping/nodal_formula.hpp"

namespace windermere {

/// One abs, sign, min, max, floor or ceil of the unknowns, at the nodes of a space.
class Threshold {
 public:
  /// min and max have two arguments.
  Threshold(const Grid& grid, Space space, const Expr& kink);

  [[nodiscard]] Space space() const { return space_; }
  /// Of the argument, or of the difference of the two.
  [[nodiscard]] std::vector<double> levels(const Scalar& t, const Unknowns& unknowns) const;
  /// By how much the kink's value may change beside each node, without a trace at the nodes: where the level
  /// comes nearer to the threshold than it varies, or rests on it up to `noise`, or crosses it between the
  /// same two nodes as another does. Empty if nowhere.
  [[nodiscard]] Reals unseen_change(const std::vector<double>& levels, double noise,
                                    const std::vector<std::vector<double>>& others) const;

 private:
  [[nodiscard]] bool is_staircase() const { return name_ == "floor" || name_ == "ceil"; }
  [[nodiscard]] double change_across(double gap, double overshoot) const;

  Space space_;
  std::string name_;
  NodalFormula level_;
  std::vector<std::vector<std::size_t>> neighbours_;
};

}  // namespace windermere
