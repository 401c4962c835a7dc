#pragma once

#include "properties/claims/statement.hpp"

namespace windermere {

/// Why the open constants of a statement cannot be searched; empty if they can. They can if each stands on
/// the larger side of a bound only, where raising it raises that side.
std::string open_constants_out_of_reach(const Statement& statement);

/// The least common value of the open constants for which a claim holds on one case.
struct NeededConstant {
  enum Kind {
    finite,
    none,      ///< the terms with a constant vanish, and the rest is false
    negative,  ///< raising the constants lowers the right side
    unclear,   ///< at this precision
  };
  Kind kind = unclear;
  Real value;
  Real left;  ///< the sides with every constant at 1
  Real right;
};

/// With `last`, a ball around zero counts as zero.
NeededConstant needed_constant(Evaluator& evaluator, const Claim& claim,
                               const std::vector<std::string>& constants, bool last);

}  // namespace windermere
