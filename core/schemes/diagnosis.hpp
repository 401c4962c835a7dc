#pragma once

// What a step does on a model of one mode. A probe that cannot be computed is no finding.

#include "core/operators/evaluator.hpp"

namespace windermere {

/// The step is not consistent, or not stable. No grid or precision would mend that.
class FaultyScheme : public InputError {
 public:
  using InputError::InputError;
};

/// Whether the step with F = 0 is T0(τ) on the bulk, and S(τ) on the surface without regard to the bulk.
bool has_exact_diagonal(const Scheme& scheme);
/// Whether the step of the first, with F = 0, is that of the second's coupling.
bool have_same_split(const Scheme& by_step, const Scheme& by_coupling);

/// What F1 or F2 of a problem changes with. A step may leave out what makes no difference there.
struct ForcingShape {
  bool present = true;
  bool time = true;
  bool bulk = true;
  bool surface = true;
};

/// How the step fails to be consistent with the equations; empty if it is, and nothing if that is not known.
std::optional<std::string> inconsistency(const Scheme& scheme, const ForcingShape& F1 = {},
                                         const ForcingShape& F2 = {});

/// For about how many steps the highest modes of the bulk outlast a step: 1/(1 − |r(−∞)|) for a step r(τ A0).
/// It is 1 for a semigroup or a resolvent, and has no bound for the trapezoidal rule.
double high_mode_lifetime(const Scheme& scheme);

/// The operators that are unbounded in a problem.
struct HighModes {
  bool bulk = false;
  bool surface = false;
  /// dn(u) in f2, beside a surface with diffusion, and a solution that spreads over all angular modes.
  bool flux = false;
};

/// How the step magnifies some mode more than any constant allows, at every small τ; empty if none is found.
std::string instability(const Scheme& scheme, const HighModes& modes);

}  // namespace windermere
