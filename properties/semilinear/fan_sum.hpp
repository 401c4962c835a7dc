#pragma once

#include <array>

#include "core/operators/evaluator.hpp"
#include "core/stepping/run.hpp"
#include "properties/semilinear/flow_quadrature.hpp"

namespace windermere {

/// The linear maps of the fan at one step size.
struct FanMaps {
  FanMaps(const Grid& grid, const Setting& setting, const Scalar& step);

  Real tau;
  FieldsMap split;  ///< from the coupling, whatever route the integrator takes
  FieldsMap flow;
  FieldsMap flow_integral;
};

/// What step i adds to the error. With G = F(t_i, U_i), the three defects add up to `local`:
///
///     defects[0] = (flow(τ) − split(τ)) (U_i + τ G)
///     defects[1] = ∫₀^τ (flow(τ − s) − flow(τ)) G ds
///     defects[2] = ∫₀^τ flow(τ − s) (F(U(t_i + s)) − G) ds = U_(i+1) − flow(τ) U_i − ∫₀^τ flow(s) G ds
struct FanStep {
  FanStep() = default;
  /// `computed` is F at the computed solution.
  FanStep(const FanMaps& maps, const Fields& U, Fields G, const Fields& next_U, const Fields& computed);

  Fields forcing;   ///< G
  Fields kicked;    ///< U_i + τ G
  Fields mismatch;  ///< G − F(t_i, u_i)
  Fields local;
  std::array<Fields, 3> defects;
};

/// The terms of error_n = local + Σ δ1_j + Σ δ2_j + Σ δ3_j + feedback, by Horner's rule in split(τ).
class FanSum {
 public:
  void add(const FanMaps& maps, FanStep step);

  [[nodiscard]] const FanStep& last() const { return last_; }
  [[nodiscard]] const std::array<Fields, 3>& deltas() const { return deltas_; }
  /// τ Σ split(τ)^j (G_(n−j) − F(u_(n−j))).
  [[nodiscard]] const Fields& feedback() const { return feedback_; }

 private:
  FanStep last_;
  std::array<Fields, 3> deltas_;
  Fields feedback_;
};

/// Compares the sum of the terms with the true error after each step. It takes δ3 from the integral that
/// defines it, as the closed form would make the comparison hold by algebra alone.
class FanCheck {
 public:
  /// Without a rule, F is constant. A finer rule is tried where the two forms of δ3 differ by more than
  /// `tolerance` times the error.
  FanCheck(const Run& run, const FanMaps& maps, const FlowQuadrature* rule, Real tolerance);

  /// After `sum` has taken the step that ends at step n.
  void compare(long n, const FanSum& sum, const Fields& error);

  /// Each is the largest over the steps.
  [[nodiscard]] const Real& residual() const { return residual_; }
  [[nodiscard]] const Real& error() const { return error_; }
  /// The size of the vectors that the terms are differences of.
  [[nodiscard]] const Real& scale() const { return scale_; }
  /// What the finest rule changed, on the steps that needed it.
  [[nodiscard]] const Real& quadrature_doubt() const { return doubt_; }

 private:
  /// split(τ) times the third defect of step i.
  Fields integrated(long i, const FanStep& step);

  const Run& run_;
  const FanMaps& maps_;
  const FlowQuadrature* rule_;
  Real tolerance_;
  int level_ = 0;
  Real excused_;  ///< a gap that no rule could close
  Fields delta3_;
  Real residual_;
  Real error_;
  Real scale_;
  Real doubt_;
};

}  // namespace windermere
