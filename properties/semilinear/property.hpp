#pragma once

// The statements that need a nonlinearity, and so are written in C++ and not in a statement file.

#include <functional>
#include <string>
#include <vector>

#include "core/operators/evaluator.hpp"

namespace windermere {

/// What one drawn problem says of a property.
struct Trial {
  enum Result { holds, violated, skipped };
  Result result = skipped;
  double ratio = 0;          ///< left/right of a bound, or the relative residual of an identity
  std::string detail;        ///< a sentence with the numbers that were compared, or why the case was skipped
  std::string problem_text;  ///< the [problem] and [study] tables of a file that shows the case
};

struct SemilinearProperty {
  std::string name;
  std::string title;
  std::string paper;
  std::string claim;    ///< in words
  std::string method;   ///< how a case is drawn and judged
  std::string command;  ///< that shows a counterexample: "rate" or "fan"
  bool identity = false;
  /// Parameter i lies in [0, parameter_ranges[i]). Smaller parameters give a simpler problem.
  std::vector<int> parameter_ranges;
  /// Why the property does not apply; empty if it does.
  std::function<std::string(const Setting&)> inapplicable;
  /// With `confirm`, at a higher precision and over a longer ladder. Called from several threads.
  std::function<Trial(const Setting&, const std::vector<int>& parameters, bool confirm)> run;
};

/// Theorem 2, and the identity of the fan.
const std::vector<SemilinearProperty>& semilinear_properties();

}  // namespace windermere
