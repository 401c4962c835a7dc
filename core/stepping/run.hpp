#pragma once

#include <functional>

#include "core/operators/evaluator.hpp"
#include "core/stepping/dynamics.hpp"

namespace windermere {

/// One step of an integrator: the next state from z and F(t, z).
using Step = std::function<Fields(const Fields& z, const Fields& f)>;

/// The setting's scheme: split(τ)(z + τ f), by components for `lie`, or the step of `corrected`.
Step scheme_step(const Grid& grid, const Setting& setting, const Scalar& tau);
/// flow(τ) z + ∫₀^τ flow(s) f ds, which has no splitting error.
Step exponential_euler_step(const Grid& grid, const Scalar& tau);

/// One pass through time, on one grid and with one step size.
class Run {
 public:
  Run(const Setting& setting, const Dynamics& dynamics, Scalar tau, long steps);

  [[nodiscard]] const Dynamics& dynamics() const { return dynamics_; }
  [[nodiscard]] const Grid& grid() const { return dynamics_.grid(); }
  [[nodiscard]] const Scalar& tau() const { return tau_; }
  [[nodiscard]] long steps() const { return steps_; }
  [[nodiscard]] Scalar time(long n) const { return Scalar(n) * tau_; }

  /// Calls `visit(n, z_n)` for n = 0, …, steps.
  void march(const std::function<void(long, const Fields&)>& visit);
  /// During a visit, the exact solution at its time; zero without one.
  [[nodiscard]] const Fields& exact() const { return exact_; }
  /// Notes how well the grid resolves a field times 2^`log2_factor`. `march` does so in every step.
  void watch(const Fields& z, double log2_factor = 0);
  /// Makes `march` note the norm of the state, at most a few hundred times.
  void keep_history() { keeps_history_ = true; }
  [[nodiscard]] const Reals& history() const { return history_; }

  [[nodiscard]] const Tails& tails() const { return tails_; }
  /// log2 of the largest coefficient that was watched.
  [[nodiscard]] double log2_scale() const { return log2_scale_; }
  /// What kinks of f that were passed between the nodes may have added to the state, over all steps.
  [[nodiscard]] const Real& unseen() const { return unseen_; }

 private:
  void note_size(const Fields& z, double log2_factor);
  void note_unseen(const Step& step, const Scalar& t, const Fields& z);

  const Setting& setting_;
  const Dynamics& dynamics_;
  Scalar tau_;
  long steps_;
  Fields exact_;
  bool keeps_history_ = false;
  Reals history_;
  Tails tails_;
  Real unseen_;
  double log2_scale_ = -INFINITY;
};

}  // namespace windermere
