#pragma once

#include "studies/input/points.hpp"

namespace windermere::studies {

/// The scheme's solution at one step size.
struct Solved {
  Input input;
  Scalar tau;
  long steps = 0;
  std::vector<std::string> notes;
  std::vector<std::string> points;  ///< the names of the probes
  Solution solution;
};

Solved solve(const Request& request);

}  // namespace windermere::studies
