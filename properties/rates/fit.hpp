#pragma once

#include <optional>

#include "core/numbers/matrix.hpp"

namespace windermere {

/// error ≈ constant · τ^order · |log τ|^log_power. Each radius is an estimate of the uncertainty.
struct Fit {
  enum Status {
    fitted,
    too_short,  ///< the ladder cannot tell the order
    zero,       ///< the error vanishes at the smallest steps
    no_law,     ///< it changes faster than any power, or keeps changing sign
  };
  Status status = too_short;
  Real order;
  /// The simplest fraction within the uncertainty of the order. The constant assumes it, if there is one.
  std::optional<Rational> fraction;
  Real log_power;
  /// Whether the law has a logarithm. If not, `log_power` is a ball around 0 of what cannot be excluded.
  bool has_log = false;
  Real constant = Real::unknown();
  /// Without a logarithm: a term τ^order |log τ| is below this times the constant.
  std::optional<Real> log_term;
};

/// `values[n]` belongs to the step `first_step`/2^n.
Fit fit_ladder(const Real& first_step, const Reals& values);

/// log2 of the ratio of successive values; nothing where they do not have one sign.
std::optional<Real> observed_order(const Real& coarse, const Real& fine);

}  // namespace windermere
