#pragma once

#include "properties/claims/statement.hpp"

namespace windermere {

struct OpenConstant {
  std::string name;
  bool lowered = false;           ///< lowering it weakens the claim, and not raising it
  std::optional<Rational> value;  ///< once it has been given one

  /// Its value where the open ones have the strength s: s if raising weakens, and else 1/s.
  [[nodiscard]] Real at(const Real& strength) const {
    return value ? to_real(*value) : lowered ? 1 / strength : strength;
  }
};
using OpenConstants = std::vector<OpenConstant>;

/// Those that stand in a claim. Throws `InputError` unless each weakens all claims in one direction.
OpenConstants open_constants_of(const Statement& statement);

/// Whether the expression has one of them that is still without a value.
bool is_open(const Expr& expression, const OpenConstants& constants);

/// The least strength at which a claim holds on one case. Some values of the constants work for all cases
/// exactly if it is bounded.
struct NeededConstant {
  enum Kind {
    finite,
    none,      ///< the terms with a constant vanish, and the rest is false
    negative,  ///< on this case, a constant works the other way round
    unclear,   ///< at this precision
  };
  Kind kind = unclear;
  Real value;
  bool rounded_to_zero = false;
  Real left;  ///< the sides at the strength 1
  Real right;
};

/// With `last`, a ball around zero counts as zero.
NeededConstant needed_constant(Evaluator& evaluator, const Claim& claim, const OpenConstants& constants,
                               bool last);

/// Whether both sides are linear in the open constants, which all weaken in the same direction.
bool is_linear_in(const Claim& claim, const OpenConstants& constants);

}  // namespace windermere
