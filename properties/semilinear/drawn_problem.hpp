#pragma once

#include <string>
#include <vector>

#include "core/stepping/problem.hpp"
#include "properties/semilinear/testbed.hpp"

namespace windermere {

/// A problem that meets (A1)–(A5), fixed by its parameters and fitted to the scales of a model.
///
/// f1 has a bounded slope. f2 is a smooth shape times a bounded function of integrals, or on a finite surface
/// a function of v. The solution is a polynomial in space; a linear problem has only its initial value.
class DrawnProblem {
 public:
  /// The parameters that a problem reads. A property may have more after them.
  static const std::vector<int>& parameter_ranges();

  DrawnProblem(const Testbed& bed, const Setting& setting, const std::vector<int>& parameters);

  /// t_max is 2^horizon, and no more than the setting's.
  [[nodiscard]] long horizon() const { return horizon_; }
  /// With its constants folded at the working precision.
  [[nodiscard]] Problem problem(const Setting& setting) const;
  /// The tables [problem] and [study], for these steps of the size 2^step.
  [[nodiscard]] std::string text(long step, long steps, int halvings) const;

 private:
  long horizon_;
  std::string f1_ = "0";
  std::string f2_ = "0";
  std::string solution_;
  bool linear_;
};

}  // namespace windermere
