#pragma once

#include "core/operators/evaluator.hpp"

namespace windermere {

/// A term post · T0(time) · rest, where the time falls to zero at one end of the range. No rule of samples
/// reaches that end, since T0 then needs ever more modes. So only the rest is interpolated there:
///
///     ∫₀¹ T0((1 − θ) δ) θⁿ v dθ = n! φ_(n+1)(δ A0) v.
class HeatEnd {
 public:
  /// Nothing unless the term of this integral is a vector of that form, in a bulk of infinite dimension.
  static std::optional<HeatEnd> of(Evaluator& evaluator, const Node& node);

  [[nodiscard]] bool is_upper() const { return upper_; }
  /// The integral over the last stretch of this width, and an estimate of its error.
  [[nodiscard]] std::pair<Parts, Real> panel(Evaluator& evaluator, const Real& width, long nodes) const;

 private:
  Expr integral_of_rest_;
  Expr post_;
  bool upper_ = false;
  Scalar end_;
  Real rate_;  ///< of the time
};

}  // namespace windermere
