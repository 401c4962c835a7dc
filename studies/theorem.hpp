#pragma once

#include <map>

#include "core/stepping/problem.hpp"
#include "properties/rates/fit.hpp"

namespace windermere::studies {

using Fits = std::map<std::string, Fit>;

/// What the laws of a problem's errors say about the bound C τ |log τ| of Theorem 2.
struct TheoremCheck {
  enum Finding {
    agrees,
    disagrees,
    undecided,
    // The ladder says nothing about small steps, for one of these reasons.
    plateau,
    stiff,
    mesh_error,
  };
  Finding finding = undecided;
  Real small_steps_from;                    ///< if the problem is stiff
  std::vector<std::string> slow;            ///< the L² norms whose order is below 1
  std::vector<std::string> slow_gradients;  ///< which the theorem does not cover
  std::vector<std::string> broken_assumptions;
};

TheoremCheck check_theorem(const Fits& fits, const Model& model, const Problem& problem);

}  // namespace windermere::studies
