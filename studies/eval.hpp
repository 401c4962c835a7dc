#pragma once

#include "studies/input/input.hpp"

namespace windermere::studies {

/// A number stands for itself, a vector or an operator for its norms, and a comparison for its sides.
struct Evaluation {
  Input input;
  std::map<std::string, Expr> lets;
  /// "value", "norm", "bulk_norm", "surface_norm", "left", "right" or "norm_of_difference".
  std::vector<std::string> names;
  Refined result;  ///< one value for each name
};

Evaluation eval(const Request& request);

}  // namespace windermere::studies
